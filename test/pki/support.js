import { createPrivateKey, sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { toPem } from '../../src/pki/encoding/armor.ts';
import { Certificate } from '../../src/pki/certificates/certificate.ts';
import { fieldsOf, frame, TAG } from '../../src/pki/encoding/der.ts';
import { judgeCertificate } from '../../src/pki/paths/trust.ts';
import { issue } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';

export const CA = ['basicConstraints=critical,CA:TRUE', 'keyUsage=critical,keyCertSign,cRLSign'];
export const LEAF = ['basicConstraints=critical,CA:FALSE', 'keyUsage=critical,digitalSignature'];

/** `issue` with a quick key and a long life. `add` appends to the usual extensions. */
export const ca = (name, issuer, { add = [], ...options } = {}) =>
  issue(name, {
    issuer,
    type: 'P-256',
    from: -3650,
    to: 3650,
    extensions: [...CA, ...add],
    ...options,
  });
export const leaf = (issuer, { add = [], ...options } = {}) =>
  issue('Signer', { issuer, type: 'P-256', from: -100, extensions: [...LEAF, ...add], ...options });

export const daysFromNow = (days) => new Date(Date.now() + days * 864e5);
export const derOf = ({ cert }) =>
  Buffer.from(/BEGIN CERTIFICATE-----([^-]+)/.exec(readFileSync(cert, 'utf8'))[1], 'base64');
export const certificateOf = (issued) => new Certificate(derOf(issued));
export const bundle = (list) =>
  scratchFile('bundle.pem', list.map(({ cert }) => readFileSync(cert, 'utf8')).join(''));
export const codesOf = (problems, severity = 'error') => [
  ...new Set(problems.filter((problem) => problem.severity === severity).map(({ code }) => code)),
];

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
export const sequence = (...fields) => frame(TAG.sequence, ...fields);

/** Signs a certificate or a CRL again with SHA-256, after `edit` has changed its body's fields. */
export function resign(der, issuer, edit) {
  const [original, algorithm] = fieldsOf(der);
  const body = sequence(...edit(fieldsOf(original)));
  const signature = sign('sha256', body, createPrivateKey(readFileSync(issuer.key)));
  return sequence(body, algorithm, frame(TAG.bits, Buffer.of(0), signature));
}

/** `issued` with another certificate in its place. */
export const withDer = (issued, der) => ({
  ...issued,
  cert: scratchFile('cert.pem', toPem('CERTIFICATE', der)),
});

/** Edits the fields of a certificate, for forms that OpenSSL will not issue. */
export const reissue = (issued, issuer, edit) =>
  withDer(issued, resign(derOf(issued), issuer, edit));

/** Flips the last bit, which in a signed structure belongs to the signature. */
export const corrupt = (der) => Buffer.concat([der.subarray(0, -1), Buffer.of(der.at(-1) ^ 1)]);

/**
 * `judgeCertificate` on results of `issue`. Adds the codes as `errors` and `warnings`, and all the
 * messages as `text`.
 */
export async function judge({ signer, pool = [], anchors, ...query }) {
  const judgement = await judgeCertificate({
    certificate: certificateOf(signer),
    pool: pool.map(certificateOf),
    anchors: anchors.map(certificateOf),
    ...{
      at: new Date(),
      allowLegacy: false,
      crls: [],
      embeddedCrls: [],
      embeddedOcsp: [],
    },
    ...query,
  });
  const { problems } = judgement;
  const text = problems.map(({ message }) => message).join('\n');
  return { ...judgement, errors: codesOf(problems), warnings: codesOf(problems, 'warning'), text };
}
