// The commands that work on packages.
import { exitCodeOf, type Report } from '../core/report.ts';
import type { Callbacks, Inputs } from '../operations/options/options.ts';
import { asOptions, type Flags } from './flags.ts';
import { ProgressDisplay } from './progress.ts';
import { renderReport } from './render.ts';
import { printJson, printLines } from './terminal.ts';

type Operation = (inputs: Inputs, options: Callbacks) => Promise<Report>;

/** Prints the report, and returns its exit code. */
export function showReport(report: Report, json: boolean | undefined): number {
  const code = exitCodeOf(report);
  if (json) printJson(report);
  else printLines(renderReport(report), code > 1 ? 'stderr' : 'stdout');
  return code;
}

async function withProgress(operation: Operation, inputs: Inputs, flags: Flags): Promise<Report> {
  using progress = new ProgressDisplay();
  return await operation(inputs, {
    ...asOptions(flags),
    onProgress: (state) => progress.update(state),
  });
}

export async function runOperation(
  operation: Operation,
  inputs: Inputs,
  flags: Flags,
): Promise<number> {
  return showReport(await withProgress(operation, inputs, flags), flags.json);
}
