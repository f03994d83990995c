// Templates for xmlsec1 to sign.
export const DS = 'http://www.w3.org/2000/09/xmldsig#';
export const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
export const ENVELOPED = `${DS}enveloped-signature`;

export const C14N = {
  v10: 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315',
  v10Comments: 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments',
  v11: 'http://www.w3.org/2006/12/xml-c14n11',
  v11Comments: 'http://www.w3.org/2006/12/xml-c14n11#WithComments',
  exclusive: 'http://www.w3.org/2001/10/xml-exc-c14n#',
  exclusiveComments: 'http://www.w3.org/2001/10/xml-exc-c14n#WithComments',
};

export const transform = (algorithm, parameters = '') =>
  `<Transform Algorithm="${algorithm}">${parameters}</Transform>`;
export const xpath = (expression) =>
  transform(
    'http://www.w3.org/TR/1999/REC-xpath-19991116',
    `<XPath xmlns:ds="${DS}">${expression}</XPath>`,
  );

export function reference(uri, ...transforms) {
  const steps = transforms.length > 0 ? `<Transforms>${transforms.join('')}</Transforms>` : '';
  return `<Reference URI="${uri}">${steps}<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference>`;
}

export function template(
  references,
  {
    c14n = C14N.v10,
    method = `${MORE}rsa-sha256`,
    parameters = '',
    keyInfo = '<KeyValue/>',
    objects = '',
  } = {},
) {
  const methods =
    `<CanonicalizationMethod Algorithm="${c14n}"/><SignatureMethod ` +
    `Algorithm="${method}">${parameters}</SignatureMethod>`;
  return `<Signature xmlns="${DS}"><SignedInfo>${methods}${references.join('')}</SignedInfo><SignatureValue/>${keyInfo && `<KeyInfo>${keyInfo}</KeyInfo>`}${objects}</Signature>`;
}
