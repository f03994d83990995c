// No two runs sign to the same bytes. This tells whether two results are as good as each other.
import type { Limits } from '../../core/limits.ts';
import type { PackageReport, SignatureReport } from '../../core/report.ts';
import { describeContent } from '../../operations/reruns/content.ts';

/** The part of a signature's name that a distributor chooses. Other names may be random. */
const NUMBERED_NAME = /signature\d+\.xml$|sig\d+\.xml$/;

/** Who signed, and how. Times and identifiers differ from run to run, and are left out. */
function describeSignature(signature: SignatureReport): string {
  const { role, algorithm, signer, key, chain, embedded } = signature;
  return JSON.stringify({
    ...{ role, algorithm, signer, key, chain, embedded },
    name: NUMBERED_NAME.exec(signature.file)?.[0],
    hasTimestamp: signature.timestamp !== undefined,
    references: signature.coverage?.count,
    problems: signature.problems.map(({ code }) => code),
  });
}

export function haveSameSigners(one: PackageReport, other: PackageReport): boolean {
  const describe = ({ signatures }: PackageReport): string =>
    signatures.map(describeSignature).sort().join('\n');
  return describe(one) === describe(other);
}

/** Whether two detached signatures, which were verified against the same file, name the same. */
export function haveSameCoverage(one: PackageReport, other: PackageReport): boolean {
  const describe = ({ signatures }: PackageReport): string =>
    JSON.stringify(signatures.map(({ coverage }) => coverage?.covered));
  return describe(one) === describe(other);
}

export async function haveSameContent(
  one: PackageReport,
  other: PackageReport,
  limits: Limits,
): Promise<boolean> {
  const describe = ({ path, format }: PackageReport): Promise<string | undefined> =>
    describeContent(path, { format, limits });
  const content = await describe(one);
  return content !== undefined && content === (await describe(other));
}
