// Who signs: a key that is opened once for a whole batch, with what goes into each of its signatures.
import { usage, warning } from '../../core/errors.ts';
import type { PackageReport } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import type { Signing } from '../../formats/format.ts';
import type { Identity } from '../../pki/signing/identity.ts';
import { loadCrls, loadOcspResponses } from '../../pki/material/material.ts';
import { type IdentityOptions, openIdentity } from '../../signers/open.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import { describeWritten } from '../judging/describe.ts';
import type { SigningOptions } from '../options/options.ts';
import { loadEach } from '../judging/policy.ts';
import { many } from '../options/validate.ts';

type Extras = Omit<Signatory, 'identity'>;

function timestamper(urls: readonly string[]): Signatory['timestamp'] {
  if (urls.length === 0) return undefined;
  // The address is not repeated, since it may hold a password.
  if (!urls.every((url) => /^https?:\/\//i.test(url) && URL.canParse(url)))
    throw usage('--timestamp must be the http or https address of an RFC 3161 server.');
  return async (data, hash) => {
    const { checkTimestamp, requestTimestamp } = await import('../../pki/timestamps/timestamp.ts');
    const token = await requestTimestamp(data, hash, urls);
    const rules = {
      anchors: [],
      pool: [],
      allowLegacy: true,
      crls: [],
      online: false,
      now: new Date(),
    };
    return { token, summary: (await checkTimestamp(token, data, rules)).summary };
  };
}

export async function loadExtras(options: SigningOptions): Promise<Extras> {
  if (!options.key)
    throw usage(
      '--key is missing. Name the signing key: awskms:///…, gcpkms://…, pkcs11:… or a file.',
    );
  return {
    timestamp: timestamper(many(options.timestamp).map((url) => url.trim())),
    crls: await loadEach(options.embedCrl, (material) => loadCrls(material, '--embed-crl')),
    ocsp: await loadEach(options.embedOcsp, (material) =>
      loadOcspResponses(material, '--embed-ocsp'),
    ),
  };
}

/** Opens its key when the first package needs it. A failure to open is not tried again, but fails every package. */
export class LazySignatory implements AsyncDisposable {
  readonly #options: IdentityOptions;
  readonly #extras: Extras;
  #identity: Promise<Identity> | undefined;

  constructor(options: IdentityOptions, extras: Extras) {
    this.#options = options;
    this.#extras = extras;
  }

  async get(): Promise<Signatory> {
    return { identity: await (this.#identity ??= openIdentity(this.#options)), ...this.#extras };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const identity = await this.#identity?.catch(() => undefined);
    await identity?.[Symbol.asyncDispose]();
  }
}

export function noteSigning(report: PackageReport, { written, dropped, problems }: Signing): void {
  report.status = 'signed';
  report.signatures = [
    ...report.signatures.filter(({ file }) => !dropped.includes(file)),
    ...written.map(describeWritten),
  ];
  report.problems.push(...problems);
  if (dropped.length > 0)
    report.problems.push(warning('signatures-dropped', `--replace dropped ${listSome(dropped)}.`));
}
