// The step that verify, inspect and countersign share: everything about a package but who signed it.
import { createPublicKey } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { fileError, usage } from '../../core/errors.ts';
import type { PackageReport } from '../../core/report.ts';
import {
  type Examinable,
  type Examination,
  type ExamineJob,
  integrityJob,
} from '../../formats/format.ts';
import type { Opened } from '../../formats/open.ts';
import { loadCertificates } from '../../pki/material/material.ts';
import type { InspectOptions } from '../options/options.ts';
import { many } from '../options/validate.ts';

/** A URI may hold `=` itself, and so may a path: the split is the one that leaves a file that exists. */
function readResolutions(settings: readonly string[]): Map<string, string> {
  const pairs = settings.map((setting): [string, string] => {
    const splits = [...setting.matchAll(/=/g)]
      .map(({ index }) => index)
      .filter((index) => index > 0);
    const at = splits.findLast((index) => existsSync(setting.slice(index + 1).trim()));
    if (at === undefined)
      throw usage(`--resolve ${setting} is not URI=FILE with a file that exists. Check the path.`);
    return [setting.slice(0, at).trim(), setting.slice(at + 1).trim()];
  });
  return new Map(pairs);
}

function isPublicKey(bytes: Buffer): boolean {
  try {
    return (
      bytes.includes('-----BEGIN ') ||
      Boolean(createPublicKey({ key: bytes, format: 'der', type: 'spki' }))
    );
  } catch {
    return false;
  }
}

function readSecret(source: string | Uint8Array): Buffer {
  let secret: Buffer;
  try {
    secret = typeof source === 'string' ? readFileSync(source) : Buffer.from(source);
  } catch (error) {
    throw fileError('read', 'the file of --hmac-key', error);
  }
  if (secret.length === 0 || isPublicKey(secret))
    throw usage(
      '--hmac-key is empty, or is a key or certificate that others can know. Give the shared secret.',
    );
  return secret;
}

export async function examineJobOf(options: InspectOptions, content: boolean): Promise<ExamineJob> {
  const certificates = await Promise.all(
    many(options.cert).map((material) => loadCertificates(material, '--cert')),
  );
  return {
    ...integrityJob(content),
    certificates: certificates.flat(),
    resolve: readResolutions(many(options.resolve)),
    hmacKey: options.hmacKey === undefined ? undefined : readSecret(options.hmacKey),
  };
}

/** Notes the format and the container's warnings in the report. */
export function noteOpened(report: PackageReport, opened: Opened<Examinable>): void {
  report.format = opened.format.name;
  report.problems = report.problems.concat(opened.warnings);
}

export async function examine(opened: Opened<Examinable>, job: ExamineJob): Promise<Examination> {
  const { signatures, problems } = await opened.format.examine(job);
  opened.assertUnchanged();
  return {
    signatures,
    problems: signatures.length > 0 ? [...opened.faults, ...problems] : problems,
  };
}
