// From what was found or written to the report's lines.
import { createHash, type KeyObject } from 'node:crypto';
import { withoutRepeats } from '../../core/errors.ts';
import type { SignatureReport, Status } from '../../core/report.ts';
import type { Examined, Written } from '../../formats/format.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { describeKey } from '../../pki/certificates/keys.ts';
import { methodName } from '../../xmldsig/algorithms.ts';

function describeBareKey(key: KeyObject | 'hmac'): SignatureReport['key'] {
  if (key === 'hmac') return { type: 'HMAC' };
  return {
    type: describeKey(key),
    fingerprint: createHash('sha256')
      .update(key.export({ type: 'spki', format: 'der' }))
      .digest('hex'),
  };
}

function describeEmbedded({
  crls,
  ocsp,
}: Record<'crls' | 'ocsp', readonly unknown[]>): SignatureReport['embedded'] {
  return crls.length + ocsp.length > 0 ? { crls: crls.length, ocsp: ocsp.length } : undefined;
}

function describeChain(chain: readonly Certificate[]): Pick<SignatureReport, 'signer' | 'chain'> {
  return chain[0]
    ? { signer: chain[0].summary(), chain: chain.map((certificate) => certificate.summary()) }
    : {};
}

/**
 * `path` is the validated chain, if there is one. `listed` adds the names of all that is covered.
 */
export function describeExamined(
  examined: Examined,
  status: Status,
  listed: boolean,
  path?: readonly Certificate[],
): SignatureReport {
  const { check, covered, uncovered } = examined;
  const chain =
    path ?? (check.signers[0] ? orderChain(check.signers[0], check.material.certificates) : []);
  return {
    file: check.file,
    role: examined.role,
    status,
    algorithm: check.method && methodName(check.method),
    ...describeChain(chain),
    key: chain.length === 0 && check.key ? describeBareKey(check.key) : undefined,
    canonicalization: check.canonicalization,
    digests: [...check.hashes],
    properties: examined.properties,
    coverage: { count: covered.length, covered: listed ? covered : undefined, uncovered },
    embedded: describeEmbedded(check.material),
    deviceIds: examined.deviceIds,
    thumbprint: examined.thumbprint,
    problems: withoutRepeats(check.problems),
  };
}

export function describeWritten(written: Written): SignatureReport {
  const { file, role, writer, count, deviceIds, thumbprint, problems } = written;
  const { identity } = writer.signatory;
  const { hash, canonicalization } = writer.style;
  return {
    file,
    role,
    status: 'signed',
    algorithm: methodName({ keyType: identity.keyType, hash }),
    ...describeChain(identity.chain),
    canonicalization,
    digests: [hash],
    timestamp: writer.timestamp,
    embedded: describeEmbedded(writer.signatory),
    coverage: { count, uncovered: [] },
    deviceIds,
    thumbprint,
    problems: [...identity.warnings, ...problems],
  };
}
