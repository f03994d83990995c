// Signing and verifying, against the baseline and beside another build.
import { alternate, type Figure, measure, peak, printTable, ratio, seconds } from './measure.ts';
import type { Task } from './measure.ts';
import type { Bench, Build } from './setup.ts';
import { workload } from './workloads.ts';

const ROUNDS = { small: 31, typical: 31, many: 11, large: 5 };
const JOBS = ['sign', 'verify', 'verifyTwo'] as const;
const JOB_TITLES = ['Sign', 'Verify', 'Verify two'];

type Name = keyof typeof ROUNDS;
type Job = (typeof JOBS)[number];

interface Result {
  name: Name;
  baseline: Figure;
  /** In the order of the jobs. */
  ours: Figure[];
  theirs: Figure[];
}

export async function printSpeed(bench: Bench, against: string | undefined): Promise<void> {
  const other = against === undefined ? undefined : bench.build(against);
  const results: Result[] = [];
  for (const name of Object.keys(ROUNDS) as Name[]) {
    results.push(await measureWorkload(bench, name, other));
  }
  const head = ['Workload', 'Baseline', ...JOB_TITLES, 'Peak memory'];
  printTable('Against the baseline', head, results.map(againstBaseline));
  if (!other) return;
  const besideHead = ['Workload', ...JOB_TITLES, 'Peak memory', 'Its peak'];
  printTable('Beside the other build', besideHead, results.map(besideOther));
}

async function measureWorkload(bench: Bench, name: Name, other?: Build): Promise<Result> {
  const input = await workload(bench.folder, name);
  const ours = await tasksOf(bench.ours, input, bench.path('ours'));
  const theirs = other && (await tasksOf(other, input, bench.path('theirs')));

  // Each job of ours is followed at once by the same job of theirs.
  const tasks: Record<string, Task> = { baseline: bench.baseline(input) };
  for (const job of JOBS) {
    tasks[`our ${job}`] = ours[job];
    if (theirs) tasks[`their ${job}`] = theirs[job];
  }
  const figures = await alternate(tasks, ROUNDS[name]);
  return {
    name,
    baseline: figures.baseline as Figure,
    ours: JOBS.flatMap((job) => figures[`our ${job}`] ?? []),
    theirs: JOBS.flatMap((job) => figures[`their ${job}`] ?? []),
  };
}

/** Each build verifies what it has signed itself. */
async function tasksOf(build: Build, input: string, prefix: string): Promise<Record<Job, Task>> {
  const once = `${prefix}-once.wgt`;
  const twice = `${prefix}-twice.wgt`;
  await measure(build.signTwice(input, twice));
  return {
    sign: build.sign(input, once),
    verify: build.verify(once),
    verifyTwo: build.verify(twice),
  };
}

function againstBaseline({ name, baseline, ours }: Result): string[] {
  const ratios = ours.map((figure) => ratio(figure, baseline));
  return [`\`${name}\``, seconds(baseline), ...ratios, peak(...ours)];
}

function besideOther({ name, ours, theirs }: Result): string[] {
  const cells = ours.map((figure, index) => {
    const other = theirs[index] as Figure;
    const more = Math.round((figure.seconds - other.seconds) * 1000);
    return `${ratio(figure, other)} (${more < 0 ? '' : '+'}${more} ms)`;
  });
  return [`\`${name}\``, ...cells, peak(...ours), peak(...theirs)];
}
