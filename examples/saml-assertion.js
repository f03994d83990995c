// Signs a SAML assertion with xml-crypto, and with a key that stays in its KMS or HSM.
// Usage: node saml-assertion.js ASSERTION.xml KEY [CERTIFICATE-CHAIN] > signed.xml
import { readFileSync } from 'node:fs';
import { openKey } from 'packseal/xml-crypto';
import { SignedXml } from 'xml-crypto';

const ENVELOPED = 'http://www.w3.org/2000/09/xmldsig#enveloped-signature';
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';

const [path, keyName, cert] = process.argv.slice(2);
const key = await openKey({ key: keyName, cert });
try {
  const signedXml = new SignedXml({ canonicalizationAlgorithm: EXCLUSIVE });
  signedXml.addReference({
    xpath: '/*',
    transforms: [ENVELOPED, EXCLUSIVE],
    digestAlgorithm: key.digestAlgorithm,
  });
  // SAML's schema puts the signature right after the Issuer.
  const location = { reference: "/*/*[local-name()='Issuer']", action: 'after' };
  console.log(await key.sign(signedXml, readFileSync(path, 'utf8'), { prefix: 'ds', location }));
} finally {
  await key.close();
}
