import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { problemOf, usage } from '../core/errors.ts';
import { parseLimits } from '../core/limits.ts';
import { exitCodeOf, type Report, reportOf } from '../core/report.ts';
import { countersign } from '../operations/countersign.ts';
import { inspect } from '../operations/inspect.ts';
import type { CsrOptions } from '../operations/key.ts';
import type { CommonOptions, Inputs } from '../operations/options/options.ts';
import { sign } from '../operations/sign.ts';
import { unsign } from '../operations/unsign.ts';
import { verify } from '../operations/verify.ts';
import { FLAGS } from './flags.ts';
import { ProgressDisplay } from './progress.ts';
import { renderReport } from './render.ts';
import { printJson, printLines } from './terminal.ts';

type Flags = CommonOptions & { json?: boolean; limit?: string[] };
type KeyFlags = CsrOptions & { days?: string };
type Operation = (inputs: Inputs, options: never) => Promise<Report>;

const OPERATIONS: Record<string, [description: string, operation: Operation]> = {
  sign: ['sign packages, or pack and sign folders', sign],
  countersign: ['check packages, then add a distributor signature', countersign],
  verify: ['check that packages are intact and trusted; - reads a pipe', verify],
  inspect: ['show who signed what, with no verdict', inspect],
  unsign: ['remove signatures', unsign],
};

function finish(report: Report, json: boolean | undefined): number {
  if (json) printJson(report);
  else printLines(renderReport(report), exitCodeOf(report) > 1 ? 'stderr' : 'stdout');
  return exitCodeOf(report);
}

async function runOperation(operation: Operation, inputs: string[], flags: Flags): Promise<number> {
  let report: Report;
  {
    using progress = new ProgressDisplay();
    const options: CommonOptions = {
      ...flags,
      limits: parseLimits(flags.limit ?? []),
      onProgress: (state) => progress.update(state),
    };
    report = await operation(inputs, options as never);
  }
  return finish(report, flags.json);
}

function buildProgram(done: (code: number) => void): Command {
  const program = new Command('packseal')
    .description(
      'Signs, countersigns and verifies ZIP packages with XML Signatures. Try: packseal demo',
    )
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .addHelpText(
      'after',
      '\nSecrets come from PACKSEAL_PIN and PACKSEAL_KEY_PASSWORD, never from a flag.\nExit codes: 0 all well; 1 invalid, untrusted or unsigned; 2 wrong usage or input; 3 a service failed.',
    );
  const add = (parent: Command, name: string, description: string): Command =>
    FLAGS[name as keyof typeof FLAGS]().reduce(
      (command, option) => command.addOption(option),
      parent.command(name).description(description),
    );

  for (const [name, [description, operation]] of Object.entries(OPERATIONS)) {
    add(program, name, description)
      .argument('<input...>', 'packages, folders or globs')
      .action(async (inputs: string[], flags: Flags) =>
        done(await runOperation(operation, inputs, flags)),
      );
  }
  const key = program.command('key').description('check a key, or get a certificate for it');
  const keyCommands = (): Promise<typeof import('./key.ts')> => import('./key.ts');
  add(key, 'check', 'make a test signature, and check the certificate').action(
    async (flags: KeyFlags) => done(await (await keyCommands()).check(flags)),
  );
  add(key, 'csr', 'make a certificate request').action(async (flags: KeyFlags) =>
    done(await (await keyCommands()).csr(flags)),
  );
  add(key, 'self-sign', 'make a self-signed certificate').action(async (flags: KeyFlags) =>
    done(await (await keyCommands()).selfSigned(flags)),
  );
  add(program, 'demo', 'sign, countersign and verify a sample with throwaway keys')
    .argument('[folder]', 'a new or empty folder to work in')
    .action(async (folder: string | undefined, flags: Flags) =>
      done(await (await import('./demo.ts')).runDemo(folder, flags.json)),
    );
  return program;
}

/** An unknown flag may carry a secret, as `--pin=1234` does, so only its name is repeated. */
function usageErrorOf(error: CommanderError): Error {
  const message = error.message
    .replace(/^error: /, '')
    .replace(/(unknown option '[^'=]*)=[^]*'/, "$1'")
    .replace(/\s*\n/g, ' ');
  const text = error.code === 'commander.help' ? 'name a command' : message.replace(/\.$/, '');
  return usage(
    `${text.charAt(0).toUpperCase()}${text.slice(1)}. See packseal --help, or packseal COMMAND --help.`,
  );
}

/** Resolves to the exit code. */
export async function run(args: readonly string[]): Promise<number> {
  let code = 0;
  try {
    await buildProgram((result) => (code = result)).parseAsync(args, { from: 'user' });
    return code;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    return finish(
      reportOf([], [problemOf(error instanceof CommanderError ? usageErrorOf(error) : error)]),
      args.includes('--json'),
    );
  }
}
