// The report, for people.
import type {
  CertificateSummary,
  PackageReport,
  Problem,
  Report,
  SignatureReport,
  Status,
} from '../core/report.ts';
import { count, listSome } from '../core/text.ts';
import type { Line } from './terminal.ts';

/** Of one code, in one place. `--json` has them all. */
const MOST_PROBLEMS = 20;

const TONES: Partial<Record<Status, Line['tone']>> = {
  valid: 'good',
  signed: 'good',
  invalid: 'bad',
  untrusted: 'bad',
  unsigned: 'bad',
  error: 'bad',
};

export function renderProblems(problems: readonly Problem[], indent: string): Line[] {
  const seen = new Map<string, number>();
  const lines: Line[] = [];
  for (const { severity, code, message } of problems) {
    const number = (seen.get(code) ?? 0) + 1;
    seen.set(code, number);
    if (number <= MOST_PROBLEMS)
      lines.push({
        text: `${indent}${severity}: ${message} [${code}]`,
        tone: severity === 'error' ? 'bad' : 'warn',
      });
  }
  for (const [code, number] of seen) {
    if (number > MOST_PROBLEMS)
      lines.push({
        text: `${indent}… and ${number - MOST_PROBLEMS} more of [${code}]; --json lists them all`,
      });
  }
  return lines;
}

export function renderChain(chain: readonly CertificateSummary[], indent: string): Line[] {
  return chain.flatMap(({ subject, key, notBefore, notAfter, fingerprint }, index): Line[] => [
    {
      text: `${indent}${index === 0 ? 'certificate' : 'issued by'}: ${subject} (${key}, ${notBefore.slice(0, 10)} to ${notAfter.slice(0, 10)})`,
    },
    { text: `${indent}  SHA-256 ${fingerprint}`, tone: 'faint' },
  ]);
}

function renderDetails({
  chain = [],
  canonicalization,
  digests = [],
  properties = {},
  deviceIds = [],
}: SignatureReport): Line[] {
  const facts = {
    canonicalization,
    digests: digests.join(', '),
    ...properties,
    'limited to devices': deviceIds.join(', '),
  };
  return [
    ...renderChain(chain, '    '),
    ...Object.entries(facts).flatMap(([name, value]) =>
      value ? [{ text: `    ${name}: ${value}` }] : [],
    ),
  ];
}

function renderSignature(signature: SignatureReport, detailed: boolean): Line[] {
  const { file, role, status, signer, key, algorithm, timestamp, coverage } = signature;
  const who = signer
    ? `${signer.subject}, expires ${signer.notAfter.slice(0, 10)}`
    : key && (key.fingerprint ? `a bare ${key.type} key` : 'the shared secret');
  const facts = [status === 'inspected' ? undefined : status, algorithm, who]
    .filter(Boolean)
    .join(', ');
  const lines: Line[] = [{ text: `  ${file} (${role})${facts && ': '}${facts}` }];
  if (detailed) lines.push(...renderDetails(signature));
  if (timestamp)
    lines.push({
      text: `    timestamp: ${timestamp.time} by ${timestamp.authority}${status === 'signed' ? '' : timestamp.trusted ? ' (trusted)' : ' (not trusted)'}`,
    });
  if (coverage?.covered?.length)
    lines.push({
      text: `    covers ${count(coverage.count, 'item')}: ${listSome(coverage.covered, 8)}`,
    });
  if (coverage?.covered && coverage.uncovered.length > 0)
    lines.push({ text: `    leaves out: ${listSome(coverage.uncovered, 8)}` });
  return [...lines, ...renderProblems(signature.problems, '    ')];
}

function renderPackage({
  path,
  format,
  status,
  problems,
  signatures,
  output,
  sha256,
}: PackageReport): Line[] {
  const verdict =
    status === 'inspected'
      ? count(signatures.length, 'signature')
      : status === 'removed'
        ? `${count(signatures.length, 'signature')} removed`
        : status;
  return [
    { text: `${path}: ${verdict}${format ? ` (${format})` : ''}`, tone: TONES[status] },
    ...renderProblems(problems, '  '),
    ...signatures.flatMap((signature) => renderSignature(signature, status === 'inspected')),
    ...(output ? [{ text: `  wrote ${output}, SHA-256 ${sha256 ?? ''}` }] : []),
  ];
}

function renderTotals(packages: readonly PackageReport[]): Line[] {
  const statuses = [...new Set(packages.map(({ status }) => status))];
  const totals = statuses.map(
    (status) => `${packages.filter((item) => item.status === status).length} ${status}`,
  );
  return [
    {
      text: `${count(packages.length, 'package')}${totals.length > 0 ? ': ' : ''}${totals.join(', ')}`,
    },
  ];
}

export function renderReport({ packages, problems = [] }: Report): Line[] {
  const totals = packages.length === 1 || problems.length > 0 ? [] : renderTotals(packages);
  return [...packages.flatMap(renderPackage), ...totals, ...renderProblems(problems, '')];
}
