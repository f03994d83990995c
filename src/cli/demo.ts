import { exitCodeOf } from '../core/report.ts';
import { demo, type DemoStep } from '../operations/demo.ts';
import type { Flags } from './flags.ts';
import { renderReport } from './render.ts';
import { type Line, printJson, printLines } from './terminal.ts';

const CLOSING =
  'These keys are files, for the demo alone. In a release, --key names a key in a KMS or an HSM.';

/** As a POSIX shell takes it. */
function quoted(argument: string): string {
  if (/^[\w@%+=:,./-]+$/.test(argument)) return argument;
  return `'${argument.replaceAll("'", `'\\''`)}'`;
}

function renderStep({ title, command, report }: DemoStep): Line[] {
  return [
    { text: `# ${title}`, tone: 'faint' },
    { text: `$ packseal ${command.map(quoted).join(' ')}` },
    ...(report ? renderReport(report) : []),
    { text: '' },
  ];
}

export async function runDemo(folder: string | undefined, { json }: Flags): Promise<number> {
  const target = json ? 'stderr' : 'stdout';
  const report = await demo({ folder, onStep: (step) => printLines(renderStep(step), target) });
  printLines([{ text: CLOSING }], target);
  if (json) printJson(report);
  return exitCodeOf(report);
}
