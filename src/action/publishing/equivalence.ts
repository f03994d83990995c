// No two runs sign to the same bytes. This tells whether two results differ in nothing that matters.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import type { PackageReport, SignatureReport } from '../../core/report.ts';
import { describeFiles } from '../../operations/inputs/files.ts';
import type { CommonOptions } from '../../operations/options/options.ts';
import { unsign } from '../../operations/unsign.ts';
import { withTemporaryFolder } from '../runner.ts';

/** The part of a signature's name that a distributor chooses. Other names may be random. */
const NUMBERED_NAME = /signature\d+\.xml$|sig\d+\.xml$/;

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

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

/** A text that stands for all that a package holds besides its signatures. */
function describeContent(
  { path, format }: PackageReport,
  options: CommonOptions,
): Promise<string | undefined> {
  return withTemporaryFolder(async (folder) => {
    const output = join(folder, 'unsigned');
    const { ok } = await unsign(path, { ...options, format, output });
    if (!ok) return undefined;
    return format === 'xml' ? sha256Of(output) : describeFiles(output, options);
  });
}

export async function haveSameContent(
  one: PackageReport,
  other: PackageReport,
  options: CommonOptions,
): Promise<boolean> {
  const content = await describeContent(one, options);
  return content !== undefined && content === (await describeContent(other, options));
}
