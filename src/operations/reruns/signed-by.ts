// Tells whether a package has the signatures that a run would give it.
import type { KeyObject } from 'node:crypto';
import type { Code } from '../../core/codes/index.ts';
import { hasErrors } from '../../core/errors.ts';
import type { Role } from '../../core/report.ts';
import type { Examination, Examined } from '../../formats/format.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import type { Signers } from '../batch/task.ts';

export interface KeyInRole {
  role: Role;
  key: KeyObject;
  /** The chain of a key that its store replaces every few days. Its forerunners count too. */
  renewed?: Certificate[];
}

/** Warnings which say that content came after the signature. */
const ADDED_SINCE: readonly Code[] = ['parts-not-covered', 'relationship-not-covered'];

function inRole(role: Role, signatory: Signatory | undefined): KeyInRole[] {
  if (!signatory) return [];
  const { certificate, chain, shortLived } = signatory.identity;
  return [{ role, key: certificate.publicKey, renewed: shortLived ? chain : undefined }];
}

export function keysOf({ author, distributor, secondDistributor }: Signers): KeyInRole[] {
  return [
    ...inRole('author', author),
    ...inRole('distributor', distributor),
    ...inRole('distributor', secondDistributor),
  ];
}

export function authorKeysOf({ signatures }: Examination): KeyInRole[] {
  return signatures.flatMap(({ role, check: { key } }) =>
    role === 'author' && typeof key === 'object' ? [{ role, key }] : [],
  );
}

function coversAll({ check, partial }: Examined): boolean {
  return !partial && !check.problems.some(({ code }) => ADDED_SINCE.includes(code));
}

/** Whether the signer has the name of `chain`'s first certificate, from an authority in `chain`. */
function isForerunner({ signers, material }: Examined['check'], chain: Certificate[]): boolean {
  const [current, ...authorities] = chain;
  return signers.some((signer) => {
    if (signer.fields.subject.key !== current?.fields.subject.key) return false;
    const issuers = orderChain(signer, [...authorities, ...material.certificates]).slice(1);
    const isKnown = issuers.some(({ publicKey }) =>
      authorities.some((authority) => sameKey(authority.publicKey, publicKey)),
    );
    return isKnown && issuers.every(({ isCa }) => isCa);
  });
}

function isBy({ role, check }: Examined, wanted: KeyInRole): boolean {
  if (role !== wanted.role || typeof check.key !== 'object') return false;
  return sameKey(check.key, wanted.key) || isForerunner(check, wanted.renewed ?? []);
}

/** Whether all signatures are intact, and each of these keys has one over the whole content. */
export function isSignedBy(examination: Examination, keys: readonly KeyInRole[]): boolean {
  const { signatures, problems } = examination;
  if (hasErrors([...problems, ...signatures.flatMap(({ check }) => check.problems)])) return false;
  const whole = signatures.filter(coversAll);
  const essential = signatures.filter((signature) => signature.essential);
  return (
    keys.every((key) => whole.some((signature) => isBy(signature, key))) &&
    essential.every((signature) => keys.some((key) => isBy(signature, key)))
  );
}

/** The package as it was before these signers came to it. A broken signature of theirs stays. */
export function withoutOwn(examination: Examination, signers: Signers): Examination {
  const keys = keysOf(signers);
  const isOwn = (signature: Examined): boolean =>
    !hasErrors(signature.check.problems) && keys.some((key) => isBy(signature, key));
  return { ...examination, signatures: examination.signatures.filter((item) => !isOwn(item)) };
}
