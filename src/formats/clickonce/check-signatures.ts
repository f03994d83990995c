// Checks the two signatures of one manifest. The strong name signs the manifest with a bare key.
// Inside it, but outside what it signs, a licence signs the manifest's hash with a certificate.
import type { KeyObject } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { ContentError, failure, hasErrors, warning } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import { option } from '../../core/spelling.ts';
import { listSome } from '../../core/text.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import {
  attribute,
  childElements,
  findAll,
  isBlank,
  select,
  textOf,
  type XmlDocument,
  type XmlElement,
} from '../../xml/tree.ts';
import { DS, ENVELOPED } from '../../xmldsig/algorithms.ts';
import type { NodeSet } from '../../xmldsig/c14n.ts';
import { reportUnsigned, uncoveredPaths } from '../../xmldsig/coverage.ts';
import { readBareKey } from '../../xmldsig/key-value.ts';
import { canonicalizationOf } from '../../xmldsig/profile.ts';
import { base64Of, parseSignature, type Signature } from '../../xmldsig/signature.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { attributesOf, type Manifest } from './manifest.ts';
import { issuerKeyHash, publicKeyToken, publisherName } from './publisher.ts';
import {
  ASM_V2,
  AUTHENTICODE,
  CLICKONCE_PROFILE,
  LICENCE,
  PUBLISHER_ID,
  REL_DATA,
  STRONG_NAME_ID,
} from './vocabulary.ts';

const SIGN_AGAIN = 'Have it signed again.';

function malformed(file: string, why: string): ContentError {
  const message = `${file} is not signed as ClickOnce requires: ${why}. ${SIGN_AGAIN}`;
  return new ContentError('signature-malformed', message, { file });
}

/** Follows a path of elements. A second one on the way might be the one that ClickOnce reads. */
function only(file: string, parent: XmlElement, uri: string, ...path: string[]): XmlElement {
  return path.reduce((at, local) => {
    const [child, another] = select(at, uri, local);
    if (child && !another) return child;
    throw malformed(file, `${at.local} must hold exactly one ${local}`);
  }, parent);
}

/** What both signatures are like: one reference, to all that is around the signature. */
interface Enveloped {
  signature: Signature;
  /** The key that its KeyInfo states. */
  key: KeyObject;
  /** What it signs, and the digest that this has now. */
  signed: NodeSet;
  digest: Buffer;
}

/** Checks a signature's form and its reference. `what` names the signed content in messages. */
function checkEnveloped(
  element: XmlElement,
  { id, root, what }: { id: string; root: XmlDocument | XmlElement; what: string },
  check: SignatureCheck,
): Enveloped {
  const { file } = check;
  const signature = parseSignature(element, file);
  const [reference, anotherReference] = signature.references;
  const [first, second, third] = reference?.transforms ?? [];
  const isEnveloped = reference?.uri === '' && first?.algorithm === ENVELOPED;
  if (!isEnveloped || !second || third || anotherReference) {
    throw malformed(file, `${id} must have one enveloped reference, to the whole document`);
  }

  const method = canonicalizationOf(second, check.profile, file);
  const signed = { root, without: element, comments: false };
  const digest = check.budget.digest(signed, method, check.hashOf(reference));
  check.compare(reference, digest, what, file);

  const keyValue = only(file, element, DS, 'KeyInfo', 'KeyValue', 'RSAKeyValue');
  for (const number of ['Modulus', 'Exponent']) only(file, keyValue, DS, number);
  const key = readBareKey(keyValue, file);
  if (!key) throw malformed(file, `${id} has no RSA key`);
  return { signature, key, signed, digest: Buffer.from(digest, 'base64') };
}

/** The strong name is checked apart, so that its bare key never stands for the publisher. */
function checkStrongName(manifest: Manifest, check: SignatureCheck, limits: Limits): Enveloped {
  const { name, document, signatures } = manifest;
  const [element, another] = signatures;
  if (!element || another || element !== childElements(document.root).at(-1)) {
    throw malformed(name, 'it must have one Signature, as its last element');
  }
  if (attribute(element, 'Id') !== STRONG_NAME_ID) {
    const hint = `${option('format', 'xml')} would check it as plain XML`;
    throw malformed(name, `it has no ${STRONG_NAME_ID} (${hint})`);
  }
  const scope = { id: STRONG_NAME_ID, root: document, what: name };
  const strongName = checkEnveloped(element, scope, check);

  if (strongName.signature.objects.length > 0)
    throw malformed(name, 'its strong name has an Object');

  const valueCheck = new SignatureCheck(name, CLICKONCE_PROFILE, limits, check.budget);
  valueCheck.material.addKey(strongName.key);
  check.attempt(() => valueCheck.checkValue(strongName.signature, []));
  if (valueCheck.method?.hash) check.hashes.add(valueCheck.method.hash);
  return strongName;
}

/** .NET drops white space between a licence's elements before it checks the licence. */
function refuseWhiteSpace(file: string, signedParts: readonly XmlElement[]): void {
  const hasSpace = ({ children }: XmlElement): boolean =>
    children.some((child) => child.type === 'text' && isBlank(child.value));
  if (signedParts.some(hasSpace)) throw malformed(file, 'its licence holds white space');
}

function readCertificates(keyInfo: XmlElement, check: SignatureCheck): void {
  const { file, material } = check;
  if (childElements(keyInfo)[0]?.local !== 'KeyValue') {
    throw malformed(file, "the KeyValue must come first in its licence's KeyInfo");
  }
  material.addX509Data(only(file, keyInfo, DS, 'X509Data'));
  if (material.certificates.length === 0) throw malformed(file, 'it has no certificate');
}

function readTimestamp({ objects, value }: Signature, check: SignatureCheck): void {
  const { file } = check;
  const [timestamp, another] = objects.flatMap((item) => select(item, AUTHENTICODE, 'Timestamp'));
  if (another) throw malformed(file, 'it has a second Timestamp');
  if (!timestamp) return;
  const token = base64Of(timestamp, file);
  check.timestamps.push({ token, data: base64Of(value, file), authenticode: true });
}

/** The strong name's own survey takes the licence as a whole, so its inside is surveyed here. */
function noteUnsigned(
  licence: XmlElement,
  { signature, signed }: Enveloped,
  check: SignatureCheck,
): void {
  const paths = uncoveredPaths(licence, signature, [signed], check.profile);
  if (paths.length === 0) return;
  const message =
    `Nothing signs ${listSome(paths)} in ${check.file}, so anyone could have added it. ` +
    SIGN_AGAIN;
  check.problems.push(warning('unsigned-content', message, check.file));
}

function checkLicence(licence: XmlElement, check: SignatureCheck): Enveloped {
  const { file } = check;
  const issuer = only(file, licence, LICENCE, 'issuer');
  const element = only(file, issuer, DS, 'Signature');
  if (attribute(element, 'Id') !== PUBLISHER_ID) throw malformed(file, `it has no ${PUBLISHER_ID}`);
  const scope = { id: PUBLISHER_ID, root: licence, what: `The licence in ${file}` };
  const enveloped = checkEnveloped(element, scope, check);
  const { signature } = enveloped;

  readCertificates(only(file, element, DS, 'KeyInfo'), check);
  check.checkValue(signature, []);
  readTimestamp(signature, check);

  const wholly = [only(file, licence, LICENCE, 'grant'), signature.signedInfo];
  refuseWhiteSpace(file, [licence, issuer, ...wholly.flatMap((part) => findAll(part, () => true))]);
  noteUnsigned(licence, enveloped, check);
  return enveloped;
}

/** Notes that two parts of a manifest, which must agree, do not. */
function disagree(check: SignatureCheck, what: string): void {
  const message = `In ${check.file}, ${what}, so ClickOnce refuses it. ${SIGN_AGAIN}`;
  check.problems.push(failure('clickonce-identity-mismatch', message, check.file));
}

/** Anyone can make a strong name, so only this ties the publisher's licence to the manifest. */
function checkGrant(
  grant: XmlElement,
  manifest: Manifest,
  digest: Buffer,
  check: SignatureCheck,
): void {
  const information = only(check.file, grant, AUTHENTICODE, 'ManifestInformation');
  const granted = attribute(information, 'Hash')?.toLowerCase();
  // A manifest that has changed is reported once, as changed.
  if (granted !== reversedHex(digest) && !hasErrors(check.problems)) {
    disagree(check, "the licence's hash is not the manifest's");
  }
  const identity = only(check.file, information, AUTHENTICODE, 'assemblyIdentity');
  if (!isDeepStrictEqual(attributesOf(identity), attributesOf(manifest.identity))) {
    disagree(check, "the licence's assemblyIdentity is not the manifest's");
  }
}

/** A licence states the manifest's digest with its bytes in reverse order. */
export function reversedHex(digest: Uint8Array): string {
  return Buffer.from(digest).reverse().toString('hex');
}

function checkPublisher(
  grant: XmlElement,
  { document }: Manifest,
  given: readonly Certificate[],
  check: SignatureCheck,
): void {
  const { file } = check;
  const publisher = only(file, document.root, ASM_V2, 'publisherIdentity');
  const name = attribute(publisher, 'name');
  const licensee = only(file, grant, AUTHENTICODE, 'AuthenticodePublisher', 'X509SubjectName');
  if (textOf(licensee) !== name) disagree(check, 'the licence names another publisher');

  // Another certificate for the same key must not lend its trust to this name.
  const named = check.signers.filter((signer) => publisherName(signer) === name);
  const [certificate] = named;
  if (!certificate) {
    const subjects = check.signers.map(publisherName).join(' or ');
    disagree(
      check,
      `the publisher is ${name ?? 'unnamed'}, but the certificate is for ${subjects}`,
    );
    return;
  }
  check.signers = named;
  if (certificate.isCa && check.method?.hash !== 'sha1') {
    const message = `The publisher of ${file} is a CA, which ClickOnce refuses. ${SIGN_AGAIN}`;
    check.problems.push(warning('key-refused-by-consumer', message, file));
  }

  // Microsoft's tools leave the root out, so the issuer is not always at hand.
  const pool = [...check.material.certificates, ...given];
  const issuer = pool.find((candidate) => certificate.isIssuedBy(candidate));
  if (issuer && attribute(publisher, 'issuerKeyHash') !== issuerKeyHash(issuer)) {
    disagree(check, `issuerKeyHash is not that of ${issuer.subject}`);
  }
}

function checkKeys(manifest: Manifest, stated: readonly KeyObject[], check: SignatureCheck): void {
  const publisherKey = check.signers[0]?.publicKey;
  if (!publisherKey) return;
  if (!stated.every((key) => sameKey(key, publisherKey))) {
    disagree(check, "a stated key is not that of the publisher's certificate");
  }
  const token = attribute(manifest.identity, 'publicKeyToken');
  if (token?.toLowerCase() !== publicKeyToken(publisherKey)) {
    disagree(check, "the publicKeyToken is not that of the publisher's key");
  }
}

/** Both signatures of a signed manifest as one check, whose signer is the publisher. */
export function checkSignatures(
  manifest: Manifest,
  given: readonly Certificate[],
  limits: Limits,
): SignatureCheck {
  const { name } = manifest;
  const check = new SignatureCheck(name, CLICKONCE_PROFILE, limits);
  check.attempt(() => {
    const strongName = checkStrongName(manifest, check, limits);
    const keyInfo = only(name, strongName.signature.element, DS, 'KeyInfo');
    const licence = only(name, only(name, keyInfo, REL_DATA, 'RelData'), LICENCE, 'license');
    const publisher = checkLicence(licence, check);
    const grant = only(name, licence, LICENCE, 'grant');
    checkGrant(grant, manifest, strongName.digest, check);
    checkKeys(manifest, [strongName.key, publisher.key], check);
    checkPublisher(grant, manifest, given, check);
    const vouchedFor = [strongName.signed, { root: licence, comments: false }];
    reportUnsigned(manifest.document, strongName.signature, vouchedFor, check);
  });
  return check;
}
