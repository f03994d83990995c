// The table of commands. Those that a release or a check seldom runs are loaded when they are
// named.
import type { Command } from '../core/options/option.ts';
import { countersign } from '../operations/countersign.ts';
import { inspect } from '../operations/inspect.ts';
import { sign } from '../operations/sign.ts';
import { unsign } from '../operations/unsign.ts';
import { verify } from '../operations/verify.ts';
import { runOperation } from './packages.ts';

interface CommandEntry {
  summary: string;
  argument?: { syntax: string; help: string };
  /**
   * Resolves to the exit code. The flags are those of the command, and its operation checks them.
   */
  run(flags: never, operands: string[]): Promise<number>;
}

const INPUTS = { syntax: '<input...>', help: 'packages, folders or globs' };

export const COMMAND_TABLE: Record<Command, CommandEntry> = {
  sign: {
    summary: 'sign packages, or pack and sign folders',
    argument: INPUTS,
    run: (flags, inputs) => runOperation(sign, inputs, flags),
  },
  countersign: {
    summary: 'check packages, then add a distributor signature',
    argument: INPUTS,
    run: (flags, inputs) => runOperation(countersign, inputs, flags),
  },
  verify: {
    summary: 'check that packages are intact and trusted; - reads a pipe',
    argument: INPUTS,
    run: (flags, inputs) => runOperation(verify, inputs, flags),
  },
  inspect: {
    summary: 'show who signed what, with no verdict',
    argument: INPUTS,
    run: (flags, inputs) => runOperation(inspect, inputs, flags),
  },
  unsign: {
    summary: 'remove signatures',
    argument: INPUTS,
    run: (flags, inputs) => runOperation(unsign, inputs, flags),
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
