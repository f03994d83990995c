// The table of commands. The code of each is loaded when it is named.
import type { Command } from '../core/options/option.ts';
import { expectPackages } from '../operations/batch/head-start.ts';
import type { Flags } from './flags.ts';
import type { Verb } from './packages.ts';

interface CommandEntry {
  summary: string;
  argument?: { syntax: string; help: string };
  /**
   * Resolves to the exit code. The flags are those of the command, and its operation checks them.
   */
  run(flags: never, operands: string[]): Promise<number>;
}

const INPUTS = { syntax: '<input...>', help: 'packages, folders or globs' };

/** Other threads start on a large package before the verb's code is loaded. */
function onPackages(verb: Verb): CommandEntry['run'] {
  return async (flags: Flags, inputs) => {
    expectPackages(inputs, flags.detached);
    const { runVerb } = await import('./packages.ts');
    return runVerb(verb, inputs, flags);
  };
}

export const COMMAND_TABLE: Record<Command, CommandEntry> = {
  sign: {
    summary: 'sign packages, or pack and sign folders',
    argument: INPUTS,
    run: onPackages('sign'),
  },
  countersign: {
    summary: 'check packages, then add a distributor signature',
    argument: INPUTS,
    run: onPackages('countersign'),
  },
  verify: {
    summary: 'check that packages are intact and trusted; - reads a pipe',
    argument: INPUTS,
    run: onPackages('verify'),
  },
  inspect: {
    summary: 'show who signed what, with no verdict',
    argument: INPUTS,
    run: onPackages('inspect'),
  },
  unsign: {
    summary: 'remove signatures',
    argument: INPUTS,
    run: onPackages('unsign'),
  },
  'key check': {
    summary: 'make a test signature, and check the certificate',
    run: (flags) => import('./key.ts').then(({ check }) => check(flags)),
  },
  'key csr': {
    summary: 'make a certificate request',
    run: (flags) => import('./key.ts').then(({ csr }) => csr(flags)),
  },
  'key self-sign': {
    summary: 'make a self-signed certificate',
    run: (flags) => import('./key.ts').then(({ selfSigned }) => selfSigned(flags)),
  },
  init: {
    summary: 'write a release workflow, and print the policies that fit it',
    run: (flags) => import('./init.ts').then(({ runInit }) => runInit(flags)),
  },
  demo: {
    summary: 'sign, countersign and verify a sample with throwaway keys',
    argument: { syntax: '[folder]', help: 'a new or empty folder to work in' },
    run: (flags, [folder]) => import('./demo.ts').then(({ runDemo }) => runDemo(folder, flags)),
  },
};
