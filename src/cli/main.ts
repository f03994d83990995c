#!/usr/bin/env node
import { cleanUpOnSignals } from '../operations/batch/signals.ts';
import { run } from './program.ts';

cleanUpOnSignals();
// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.exitCode = await run(process.argv.slice(2));
