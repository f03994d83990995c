import { spellOptionsAs } from '../core/spelling.ts';
import { cleanUpOnSignals } from '../operations/batch/signals.ts';
import { maskSecrets } from './inputs/secrets.ts';
import { asInput } from './inputs/spelling.ts';
import { run } from './run.ts';

spellOptionsAs(asInput);
maskSecrets();
cleanUpOnSignals();
process.exitCode = await run();
