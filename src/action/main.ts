import { cleanUpOnSignals } from '../operations/batch/signals.ts';
import { readRequest } from './inputs/request.ts';
import { maskSecrets } from './inputs/secrets.ts';
import { run } from './run.ts';

maskSecrets();
cleanUpOnSignals();
process.exitCode = await run(readRequest);
