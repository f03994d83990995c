#!/usr/bin/env node
import { expectPackages } from '../operations/batch/head-start.ts';

// The threads for a large package start first, and begin on it while the rest of the code loads.
const args = process.argv.slice(2);
expectPackages(args);
const { main } = await import('./program.ts');
process.exitCode = await main(args);
