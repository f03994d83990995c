// Each row: what it is, the error expected (null when trusted), how to build it, and why OpenSSL
// differs, if it does.
import { toPem } from '../../src/pki/encoding/armor.ts';
import { scratchFile } from '../support/paths.js';
import { CA, ca, corrupt, daysFromNow, derOf, leaf, reissue } from './support.js';

const root = ca('Root');
const middle = ca('Middle', root);
const signer = leaf(middle);
const plain = { signer, pool: [middle], anchors: [root] };

const withLeaf = (options) => ({ ...plain, signer: leaf(middle, options) });
const under = (issuer, options, pool = [issuer]) => ({
  signer: leaf(issuer, options),
  pool,
  anchors: [root],
});
const withMiddle = (options, leafOptions) => under(ca('Middle', root, options), leafOptions);
const direct = (anchor, options) => ({ signer: leaf(anchor, options), anchors: [anchor] });
const twin = (issuer, options) => ca('Middle', issuer, { key: middle.key, ...options });
const asVersion1 = (issued, issuer) => reissue(issued, issuer, (fields) => fields.slice(1, 7));
const pathLength = (n) => ({
  extensions: [`basicConstraints=critical,CA:TRUE,pathlen:${n}`, CA[1]],
});

function twoDeep(upperOptions, lowerName, lowerOptions, leafOptions) {
  const upper = ca('Upper', root, upperOptions);
  const lower = ca(lowerName, upper, lowerOptions);
  return under(lower, leafOptions, [upper, lower]);
}

function loop(exit) {
  const [seedA, seedB] = [ca('A'), ca('B')];
  const [a, b] = [ca('A', seedB, { key: seedA.key }), ca('B', seedA, { key: seedB.key })];
  return under(a, {}, [a, b, ...(exit ? [ca('B', root, { key: seedB.key })] : [])]);
}

const names = (constraint, san, subject) =>
  withMiddle(
    { add: [`nameConstraints=critical,${constraint}`, '[d]', 'O=Acme'] },
    { subject, add: san ? [`subjectAltName=${san}`] : [] },
  );
const policy = (ids) => ({ add: [`certificatePolicies=${ids}`] });
const explicit = (ids, ...more) => ({
  add: [`certificatePolicies=${ids}`, 'policyConstraints=requireExplicitPolicy:0', ...more],
});
const mapping = { add: ['certificatePolicies=1.2.3', 'policyMappings=1.2.3:1.2.4'] };

const BACKTRACKS = 'OpenSSL commits to the first issuer that fits; packseal tries the others too';
const NO_PURPOSE = 'OpenSSL is not asked for a purpose here';

// prettier-ignore
export const cases = [
  ['a leaf, an intermediate and a root', null, () => plain],
  ['a leaf directly under the root', null, () => direct(root)],
  ['a reversed chain with repeats and a stranger', null, () => ({ ...plain, pool: [root, ca('Stranger'), middle, middle, signer] })],
  ['an RSA chain with SHA-512', null, () => direct(ca('RSA', undefined, { type: 'rsa' }), { hash: 'sha512' })],
  ['a missing intermediate', 'untrusted-chain', () => ({ ...plain, pool: [] })],
  ['a root that only the package carries', 'untrusted-chain', () => ({ signer, pool: [middle, root], anchors: [ca('Other')] })],
  ['an anchor with the right name and another key', 'untrusted-chain', () => ({ ...plain, anchors: [ca('Root')] })],
  ['an intermediate with the right name and another key', 'untrusted-chain', () => ({ ...plain, pool: [ca('Middle', root)] })],
  ['a corrupt signature', 'untrusted-chain', () => ({ ...plain, signer: { cert: scratchFile('c.pem', toPem('CERTIFICATE', corrupt(derOf(signer)))) } })],
  ['a self-signed stranger', 'untrusted-chain', () => ({ ...plain, signer: leaf() })],
  ['an intermediate as the anchor', null, () => ({ signer, anchors: [middle] })],
  ['a pinned leaf', null, () => ({ signer, anchors: [signer] })],
  ['a pinned self-signed leaf', null, () => { const own = leaf(); return { signer: own, anchors: [own] }; }],
  ['a pinned leaf that has expired', 'certificate-expired', () => ({ signer, anchors: [signer], at: daysFromNow(400) })],
  ['a sibling of the pinned leaf', 'untrusted-chain', () => ({ ...withLeaf({}), anchors: [signer] })],
  ['a certificate issued by the pinned leaf', 'issuer-not-ca', () => ({ signer: leaf(signer, { subject: '/CN=Child' }), anchors: [signer] })],
  ['an expired leaf', 'certificate-expired', () => withLeaf({ to: -1 })],
  ['an expired leaf, judged while it was valid', null, () => ({ ...withLeaf({ to: -1 }), at: daysFromNow(-5) })],
  ['a leaf that is not yet valid', 'certificate-not-yet-valid', () => withLeaf({ from: 1 })],
  ['a leaf that lasts beyond 2050', null, () => withLeaf({ to: 20000 })],
  ['an expired intermediate', 'certificate-expired', () => ({ ...plain, pool: [twin(root, { to: -1 })] })],
  ['an expired root', 'certificate-expired', () => direct(ca('Old', undefined, { to: -1 }))],
  ['an expired intermediate beside its renewal', null, () => ({ ...plain, pool: [twin(root, { to: -1 }), middle] })],
  ['two intermediates of one name', null, () => ({ ...plain, pool: [ca('Middle', root), middle] })],
  ['a root cross-signed by the anchor', null, () => { const other = ca('Other'); return { signer, pool: [middle, ca('Root', other, { key: root.key })], anchors: [other] }; }],
  ['a cross-signed intermediate whose first issuer leads nowhere', null, () => ({ ...plain, pool: [twin(ca('Other'), { to: 4000 }), middle] }), BACKTRACKS],
  ['a loop', 'untrusted-chain', () => loop(false)],
  ['a loop with a way out', null, () => loop(true), BACKTRACKS],
  ['an issuer that says it is not a CA', 'issuer-not-ca', () => withMiddle({ extensions: ['basicConstraints=CA:FALSE'] })],
  ['an issuer without basic constraints', 'issuer-not-ca', () => withMiddle({ extensions: [CA[1]] })],
  ['an issuer without keyCertSign', 'issuer-not-ca', () => withMiddle({ extensions: [CA[0], 'keyUsage=cRLSign'] })],
  ['an issuer without key usage', null, () => withMiddle({ extensions: [CA[0]] })],
  ['a version 1 root', null, () => ({ ...plain, anchors: [asVersion1(root, root)] })],
  ['a version 1 intermediate', 'issuer-not-ca', () => ({ ...plain, pool: [asVersion1(middle, root)] })],
  ['a version 3 root without basic constraints', 'issuer-not-ca', () => direct(ca('Bare', undefined, { extensions: [CA[1]] })), 'OpenSSL lets key usage alone make an anchor a CA'],
  ['a path length of 0 above a leaf', null, () => withMiddle(pathLength(0))],
  ['a path length of 0 above a CA', 'chain-constraint', () => twoDeep(pathLength(0), 'Lower')],
  ['a path length of 1 above a CA', null, () => twoDeep(pathLength(1), 'Lower')],
  ['a path length of 0 above a key rollover', null, () => twoDeep(pathLength(0), 'Upper')],
  ['a path length of 0 on the anchor', 'chain-constraint', () => ({ ...plain, anchors: [ca('Root', undefined, { key: root.key, ...pathLength(0) })] })],
  ['a subject in the permitted tree, in another case', null, () => names('permitted;dirName:d', '', '/O=ACME/CN=x')],
  ['a subject that only starts like the permitted tree', 'chain-constraint', () => names('permitted;dirName:d', '', '/O=Acme2/CN=x')],
  ['a subject in an excluded tree', 'chain-constraint', () => names('excluded;dirName:d', '', '/O=Acme/CN=x')],
  ['a host in the permitted domain', null, () => names('permitted;DNS:acme.test', 'DNS:a.Acme.test')],
  ['a host that only ends like the permitted domain', 'chain-constraint', () => names('permitted;DNS:acme.test', 'DNS:a.acme.test,DNS:notacme.test')],
  ['a host in an excluded domain', 'chain-constraint', () => names('excluded;DNS:acme.test', 'DNS:a.acme.test')],
  ['a permitted email address', null, () => names('permitted;email:acme.test', 'email:a@acme.test')],
  ['a foreign email address in the subject', 'chain-constraint', () => names('permitted;email:acme.test', '', '/CN=x/emailAddress=a@b.acme.test')],
  ['a permitted URI', null, () => names('permitted;URI:.acme.test', 'URI:https://a.acme.test:8/x')],
  ['a URN under a URI constraint', 'chain-constraint', () => names('excluded;URI:.acme.test', 'URI:URN:tizen:packageid=')],
  ['a permitted IP address', null, () => names('permitted;IP:192.0.2.0/255.255.255.0', 'IP:192.0.2.7')],
  ['a foreign IP address', 'chain-constraint', () => names('permitted;IP:192.0.2.0/255.255.255.0', 'IP:198.51.100.7')],
  ['a constraint of a form that is not understood', 'chain-constraint', () => names('excluded;RID:1.2.3', 'RID:1.2.4')],
  ['an unknown critical extension on the leaf', 'unknown-critical-extension', () => withLeaf({ add: ['1.2.3.4=critical,ASN1:NULL'] })],
  ['an unknown critical extension on an intermediate', 'unknown-critical-extension', () => withMiddle({ add: ['1.2.3.4=critical,ASN1:NULL'] })],
  ['an unknown extension, named by a UUID, that is not critical', null, () => withLeaf({ add: ['2.25.329800735698586629295641978511506172918=ASN1:NULL'] })],
  ['a required policy that is asserted', null, () => withMiddle(explicit('1.2.3'), policy('1.2.3'))],
  ['a required policy that is not asserted', 'chain-constraint', () => withMiddle(explicit('1.2.3'), policy('1.2.4'))],
  ['a required policy met by anyPolicy', null, () => withMiddle(explicit('1.2.3'), policy('2.5.29.32.0'))],
  ['anyPolicy where it is inhibited', 'chain-constraint', () => withMiddle(explicit('1.2.3', 'inhibitAnyPolicy=0'), policy('2.5.29.32.0'))],
  ['a mapped policy', null, () => twoDeep(explicit('1.2.3'), 'Lower', mapping, policy('1.2.4'))],
  ['a mapped policy where mapping is inhibited', 'chain-constraint', () => twoDeep({ add: ['certificatePolicies=1.2.3', 'policyConstraints=requireExplicitPolicy:0,inhibitPolicyMapping:0'] }, 'Lower', mapping, policy('1.2.4'))],
  ['a root that signed itself with SHA-1', null, () => direct(ca('Old', undefined, { hash: 'sha1' }))],
  ['a leaf signed with SHA-1', 'weak-chain', () => withLeaf({ hash: 'sha1' })],
  ['a leaf signed with SHA-1, with legacy allowed', null, () => ({ ...withLeaf({ hash: 'sha1' }), allowLegacy: true })],
  ['an RSA-1024 intermediate', 'weak-chain', () => withMiddle({ type: 'rsa:1024' })],
  ['an RSA-1024 intermediate, with legacy allowed', null, () => ({ ...withMiddle({ type: 'rsa:1024' }), allowLegacy: true })],
  ['an RSA-768 root, with legacy allowed', 'weak-chain', () => ({ ...direct(ca('Short', undefined, { type: 'rsa:768' })), allowLegacy: true }), 'the security level that lets OpenSSL accept SHA-1 accepts everything'],
  ['a leaf signed with MD5, with legacy allowed', 'weak-chain', () => ({ ...direct(ca('RSA', undefined, { type: 'rsa:1024' }), { hash: 'md5' }), allowLegacy: true }), 'the security level that lets OpenSSL accept SHA-1 accepts everything'],
  ['a leaf for encryption only', 'certificate-not-for-signing', () => withLeaf({ extensions: ['keyUsage=keyAgreement'] }), NO_PURPOSE],
  ['a leaf for any purpose, where code signing is asked', null, () => ({ ...plain, purpose: 'code-signing' })],
  ['a TLS leaf, where no purpose is asked', null, () => withLeaf({ add: ['extendedKeyUsage=serverAuth'] })],
  ['a TLS leaf, where code signing is asked', 'certificate-wrong-purpose', () => ({ ...withLeaf({ add: ['extendedKeyUsage=serverAuth'] }), purpose: 'code-signing' }), NO_PURPOSE],
  ['a code-signing leaf under a TLS CA', 'certificate-wrong-purpose', () => ({ ...withMiddle({ add: ['extendedKeyUsage=serverAuth'] }, { add: ['extendedKeyUsage=codeSigning'] }), purpose: 'code-signing' }), NO_PURPOSE],
];
