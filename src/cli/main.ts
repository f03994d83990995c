#!/usr/bin/env node
import { onNotice } from '../network/notices.ts';
import { cleanUpOnSignals } from '../operations/batch/signals.ts';
import { run } from './program.ts';
import { say } from './progress.ts';

cleanUpOnSignals();
onNotice(say);
// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.exitCode = await run(process.argv.slice(2));
