import { exitCodeOf } from '../core/report.ts';
import { demo, type DemoStep } from '../operations/demo.ts';
import type { Flags } from './flags.ts';
import { renderReport } from './render.ts';
import { printJson, printLines } from './terminal.ts';

function quoted(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", `'\\''`)}'`;
}

export async function runDemo(folder: string | undefined, { json }: Flags): Promise<number> {
  const target = json ? 'stderr' : 'stdout';
  const onStep = ({ title, command, report }: DemoStep): void =>
    printLines(
      [
        { text: `# ${title}`, tone: 'faint' },
        { text: `$ packseal ${command.map(quoted).join(' ')}` },
        ...(report ? renderReport(report) : []),
        { text: '' },
      ],
      target,
    );
  const report = await demo({ folder, onStep });
  printLines(
    [
      {
        text: 'These keys are files, for the demo alone. In a release, --key names a key in a KMS or an HSM.',
      },
    ],
    target,
  );
  if (json) printJson(report);
  return exitCodeOf(report);
}
