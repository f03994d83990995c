// The commands that work on packages.
import type { Report } from '../core/report.ts';
import { countersign } from '../operations/countersign.ts';
import { inspect } from '../operations/inspect.ts';
import type { Callbacks, Inputs } from '../operations/options/options.ts';
import { sign } from '../operations/sign.ts';
import { unsign } from '../operations/unsign.ts';
import { verify } from '../operations/verify.ts';
import { asOptions, type Flags } from './flags.ts';
import { ProgressDisplay } from './progress.ts';
import { showReport } from './render.ts';

const VERBS = { sign, countersign, verify, inspect, unsign };
export type Verb = keyof typeof VERBS;

type Operation = (inputs: Inputs, options: Callbacks) => Promise<Report>;

async function withProgress(operation: Operation, inputs: Inputs, flags: Flags): Promise<Report> {
  using progress = new ProgressDisplay();
  return await operation(inputs, {
    ...asOptions(flags),
    onProgress: (state) => progress.update(state),
  });
}

export async function runVerb(verb: Verb, inputs: Inputs, flags: Flags): Promise<number> {
  return showReport(await withProgress(VERBS[verb], inputs, flags), flags.json);
}
