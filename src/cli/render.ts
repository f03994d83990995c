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

/** How many problems of one code are shown in one place. `--json` has them all. */
const MOST_PROBLEMS = 20;

const TONES: Partial<Record<Status, Line['tone']>> = {
  valid: 'good',
  signed: 'good',
  unchanged: 'good',
  invalid: 'bad',
  untrusted: 'bad',
  unsigned: 'bad',
  error: 'bad',
};

/** The date of an ISO 8601 time. */
function day(time: string): string {
  return time.slice(0, 10);
}

export function renderProblems(problems: readonly Problem[], indent: string): Line[] {
  const seen = new Map<string, number>();
  const lines: Line[] = [];
  for (const { severity, code, message } of problems) {
    const number = (seen.get(code) ?? 0) + 1;
    seen.set(code, number);
    if (number > MOST_PROBLEMS) continue;
    const tone = severity === 'error' ? 'bad' : 'warn';
    lines.push({ text: `${indent}${severity}: ${message} [${code}]`, tone });
  }
  for (const [code, number] of seen) {
    const unshown = number - MOST_PROBLEMS;
    if (unshown <= 0) continue;
    lines.push({ text: `${indent}… and ${unshown} more of [${code}]; --json lists them all` });
  }
  return lines;
}

export function renderChain(chain: readonly CertificateSummary[], indent: string): Line[] {
  return chain.flatMap(({ subject, key, notBefore, notAfter, fingerprint }, index): Line[] => {
    const label = index === 0 ? 'certificate' : 'issued by';
    return [
      { text: `${indent}${label}: ${subject} (${key}, ${day(notBefore)} to ${day(notAfter)})` },
      { text: `${indent}  SHA-256 ${fingerprint}`, tone: 'faint' },
    ];
  });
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

function describeSigner({ signer, key }: SignatureReport): string | undefined {
  if (signer) return `${signer.subject}, expires ${day(signer.notAfter)}`;
  if (!key) return undefined;
  return key.fingerprint ? `a bare ${key.type} key` : 'the shared secret';
}

function renderHeading(signature: SignatureReport): Line {
  const { file, role, status, algorithm } = signature;
  const verdict = status === 'inspected' ? undefined : status;
  const facts = [verdict, algorithm, describeSigner(signature)].filter(Boolean);
  const name = `  ${file} (${role})`;
  return { text: facts.length > 0 ? `${name}: ${facts.join(', ')}` : name };
}

function renderThumbprint({ thumbprint }: SignatureReport): Line[] {
  return thumbprint ? [{ text: `    thumbprint for Power BI: ${thumbprint}` }] : [];
}

function renderTimestamp({ timestamp, status }: SignatureReport): Line[] {
  if (!timestamp) return [];
  const text = `    timestamp: ${timestamp.time} by ${timestamp.authority}`;
  if (status === 'signed') return [{ text }];
  return [{ text: `${text} (${timestamp.trusted ? 'trusted' : 'not trusted'})` }];
}

function renderCoverage({ coverage }: SignatureReport): Line[] {
  if (!coverage?.covered) return [];
  const { covered, uncovered } = coverage;
  const lines: Line[] = [];
  if (covered.length > 0) {
    lines.push({ text: `    covers ${count(coverage.count, 'item')}: ${listSome(covered, 8)}` });
  }
  if (uncovered.length > 0) lines.push({ text: `    leaves out: ${listSome(uncovered, 8)}` });
  return lines;
}

function renderSignature(signature: SignatureReport, detailed: boolean): Line[] {
  return [
    renderHeading(signature),
    ...(detailed ? renderDetails(signature) : []),
    ...renderThumbprint(signature),
    ...renderTimestamp(signature),
    ...renderCoverage(signature),
    ...renderProblems(signature.problems, '    '),
  ];
}

function describeStatus({ status, signatures }: PackageReport): string {
  if (status === 'inspected') return count(signatures.length, 'signature');
  if (status === 'removed') return `${count(signatures.length, 'signature')} removed`;
  return status;
}

function renderInnerFiles({ inner = [] }: PackageReport): Line[] {
  return inner.map(({ file, status }) => {
    const outcome = status === 'signed' ? 'signed' : 'has a signature already, and was left alone';
    return { text: `  inner file ${file}: ${outcome}` };
  });
}

function renderOutputs({ status, output, sha256 = '', written }: PackageReport): Line[] {
  if (!output) return [];
  const verb = status === 'unchanged' ? 'the signed file is' : 'wrote';
  const files = written ?? [{ path: output, sha256 }];
  return files.map((file) => ({ text: `  ${verb} ${file.path}, SHA-256 ${file.sha256}` }));
}

function renderPackage(report: PackageReport): Line[] {
  const { path, format, status, problems, signatures } = report;
  const kind = format ? ` (${format})` : '';
  return [
    { text: `${path}: ${describeStatus(report)}${kind}`, tone: TONES[status] },
    ...renderProblems(problems, '  '),
    ...renderInnerFiles(report),
    ...signatures.flatMap((signature) => renderSignature(signature, status === 'inspected')),
    ...renderOutputs(report),
  ];
}

function renderTotals(packages: readonly PackageReport[]): Line[] {
  const tally = new Map<Status, number>();
  for (const { status } of packages) tally.set(status, (tally.get(status) ?? 0) + 1);
  const totals = [...tally].map(([status, number]) => `${number} ${status}`);
  const all = count(packages.length, 'package');
  return [{ text: totals.length > 0 ? `${all}: ${totals.join(', ')}` : all }];
}

export function renderReport({ packages, problems = [] }: Report): Line[] {
  const totals = packages.length === 1 || problems.length > 0 ? [] : renderTotals(packages);
  return [...packages.flatMap(renderPackage), ...totals, ...renderProblems(problems, '')];
}
