// A distributor's certificate from Samsung lists the devices on which its packages install.
import { failure } from '../../core/errors.ts';
import { hasPassed, type PackageReport, type Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';

/**
 * One error for each wanted device that a certificate leaves out. A certificate that lists no
 * device is for all of them. `certificate` starts the sentence.
 */
export function checkDevices(
  certificate: string,
  listed: readonly string[],
  wanted: readonly string[],
): Problem[] {
  if (listed.length === 0) return [];
  const known = new Set(listed.map((device) => device.toUpperCase()));
  return wanted
    .map((device) => device.trim())
    .filter((device) => !known.has(device.toUpperCase()))
    .map((device) => {
      const message =
        `${certificate} is for ${listSome(listed, 10)}, and not for the device "${device}". ` +
        "Add that DUID to it in Tizen Studio's Certificate Manager, and sign again.";
      return failure('device-not-listed', message);
    });
}

/** Makes a package `untrusted` if one of its distributors' certificates leaves out a device. */
export function applyDevices(report: PackageReport, wanted: readonly string[]): void {
  const refusals = report.signatures.flatMap(({ file, deviceIds = [] }) => {
    const problems = checkDevices(`The certificate of ${file}`, deviceIds, wanted);
    return problems.map((problem) => ({ ...problem, file }));
  });
  if (refusals.length === 0) return;
  report.problems.unshift(...refusals);
  if (hasPassed(report)) report.status = 'untrusted';
}
