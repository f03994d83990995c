import { createRequest, createSelfSigned } from '../pki/signing/request.ts';
import { checkOptions } from './options/check.ts';
import type { CheckKeyOptions, KeyOptions, Many } from './options/options.ts';
import { failedReport, type KeyReport, reportOn, withDistributors } from './signing/key-check.ts';
import { signRequest } from './signing/key-request.ts';
import { signingSources } from './signing/key-sources.ts';

export { isLocalKey } from '../signers/stores.ts';
export type { KeyReport } from './signing/key-check.ts';

export interface CsrOptions extends KeyOptions {
  subject: string;
  /** Each as `URI:…`, `DNS:…` or `email:…`. */
  san?: Many<string>;
}

export interface SelfSignOptions extends CsrOptions {
  /** Defaults to 3650. */
  days?: number;
}

const DEFAULT_DAYS = 3650;

/**
 * Makes a test signature with a key, or with each key of a profile, and judges its certificate as
 * signing would. Failures are reported, and never thrown.
 */
export async function checkKey(options: CheckKeyOptions): Promise<KeyReport> {
  try {
    const settings = checkOptions('key check', options);
    const [main, ...distributors] = signingSources(settings);
    const report = await reportOn(main, settings.device);
    const others = await Promise.all(distributors.map((key) => reportOn(key, settings.device)));
    return withDistributors(report, others);
  } catch (error) {
    return failedReport(error);
  }
}

/** A PKCS#10 request for the key, as PEM. */
export async function createCsr(options: CsrOptions): Promise<string> {
  const settings = checkOptions('key csr', options);
  return await signRequest(settings, createRequest);
}

/** A self-signed code-signing certificate for the key, as PEM. */
export async function selfSign(options: SelfSignOptions): Promise<string> {
  const settings = checkOptions('key self-sign', options);
  const days = Number(settings.days ?? DEFAULT_DAYS);
  return await signRequest(settings, (request) => createSelfSigned({ ...request, days }));
}
