// The `init` command.
import { init, type InitOptions, type InitReport } from '../operations/init.ts';
import { renderProblems } from './render.ts';
import { printJson, printLines, type Line } from './terminal.ts';

type Instruction = InitReport['instructions'][number];

const BLANK: Line = { text: '' };
const LAST_STEP: Instruction = { text: 'Commit the workflow, and push a tag.' };

/** The code is not indented, so that it can be pasted: a here-document must end in column 1. */
function renderInstruction({ text, code }: Instruction, index: number): Line[] {
  const heading = [BLANK, { text: `${index + 1}. ${text}` }];
  if (code === undefined) return heading;
  return [...heading, BLANK, ...code.split('\n').map((line) => ({ text: line }))];
}

export async function runInit(flags: InitOptions & { json?: boolean }): Promise<number> {
  const report = await init(flags);
  if (flags.json) {
    printJson(report);
    return 0;
  }
  const lines: Line[] = [
    { text: `Wrote ${report.output}`, tone: 'good' },
    ...renderProblems(report.problems, '  '),
    ...[...report.instructions, LAST_STEP].flatMap(renderInstruction),
  ];
  printLines(lines, 'stdout');
  return 0;
}
