// What goes into a signature besides the key's work: a timestamp, and revocation data.
import { PacksealError, warning } from '../../core/errors.ts';
import type { FormatName, Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { count } from '../../core/text.ts';
import { loadCrls, loadOcspResponses } from '../../pki/material/material.ts';
import type { RevocationData } from '../../pki/revocation/files.ts';
import type { Identity } from '../../pki/signing/identity.ts';
import { obtainTimestamp } from '../../pki/timestamps/timestamp.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import { loadEach } from '../judging/policy.ts';
import type { Settings } from '../options/check.ts';

/** All that the user asked to add, before it is shared out among the signatures. */
export interface Extras {
  timestamp: Signatory['timestamp'];
  crls: RevocationData[];
  ocsp: RevocationData[];
}

/** Tizen's validator rejects a signature that carries a timestamp or a CRL. */
export function takesExtras(format: FormatName | undefined): boolean {
  return format !== 'tizen';
}

function timestamper(urls: readonly string[]): Signatory['timestamp'] {
  if (urls.length === 0) return undefined;
  return (data, hash) => obtainTimestamp(data, hash, urls);
}

export async function loadExtras(settings: Settings<'sign' | 'countersign'>): Promise<Extras> {
  const { timestamp, embedCrl, embedOcsp } = settings;
  return {
    timestamp: timestamper(timestamp),
    crls: await loadEach(embedCrl, (item) => loadCrls(item, option('embed-crl'))),
    ocsp: await loadEach(embedOcsp, (item) => loadOcspResponses(item, option('embed-ocsp'))),
  };
}

/** A signature gets only the revocation data that is about its own chain. */
export function signatoryOf(identity: Identity, { timestamp, crls, ocsp }: Extras): Signatory {
  const own = (items: RevocationData[]): Uint8Array[] => {
    return items.filter((item) => item.isAbout(identity.chain)).map(({ der }) => der);
  };
  return { identity, timestamp, crls: own(crls), ocsp: own(ocsp) };
}

/** Refuses a key that lasts only days where its signature would not outlive it. */
export function checkLifetime(identity: Identity, { timestamp }: Extras, format: FormatName): void {
  if (!identity.shortLived) return;
  if (!takesExtras(format)) {
    throw new PacksealError(
      'tizen-short-lived-key',
      'Azure Artifact Signing changes its key every few days, so it cannot sign a Tizen app: ' +
        'a device takes an update only from the same author key, and refuses an expired ' +
        'certificate. Use a lasting key, such as one in Azure Key Vault.',
    );
  }
  if (timestamp) return;
  throw new PacksealError(
    'timestamp-required',
    "This key's certificate lasts only days, and a signature with no timestamp ends with it. " +
      `Add ${option('timestamp', 'http://timestamp.acs.microsoft.com')}.`,
  );
}

/** Says what a Tizen app did not get. It is no error, since other packages of a batch may. */
export function withheldFromTizen({ timestamp, crls, ocsp }: Extras): Problem[] {
  const problems: Problem[] = [];
  if (timestamp) {
    const message = 'It gets no timestamp, since a Tizen device rejects a signature that has one.';
    problems.push(warning('tizen-timestamp', message));
  }
  if (crls.length + ocsp.length > 0) {
    const message =
      'It gets no revocation data, since a Tizen device rejects a signature with a CRL, ' +
      'and has no use for an OCSP response.';
    problems.push(warning('tizen-revocation-data', message));
  }
  return problems;
}

const REVOCATION_KINDS = [
  { field: 'crls', noun: 'CRL', name: 'embed-crl' },
  { field: 'ocsp', noun: 'OCSP response', name: 'embed-ocsp' },
] as const;

/** Warns of revocation data that none of the signatories took. */
export function unusedExtras(extras: Extras, signatories: readonly Signatory[]): Problem[] {
  return REVOCATION_KINDS.flatMap(({ field, noun, name }) => {
    const used = new Set(signatories.flatMap((signatory) => signatory[field]));
    const unused = extras[field].filter(({ der }) => !used.has(der));
    if (unused.length === 0) return [];
    const message =
      `Left out ${count(unused.length, noun)} of ${option(name)}, about no certificate in a ` +
      "signer's chain. Give the data that the signer's own CAs issue.";
    return [warning('revocation-data-unrelated', message)];
  });
}
