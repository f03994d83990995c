// Parses the command line, and runs the command that it names.
import { Command as Parser, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { problemOf, usage } from '../core/errors.ts';
import { type Command, COMMANDS } from '../core/options/option.ts';
import { reportOf } from '../core/report.ts';
import { onNotice } from '../network/notices.ts';
import { cleanUpOnSignals } from '../operations/batch/signals.ts';
import { COMMAND_TABLE } from './commands.ts';
import { flagsOf } from './flags.ts';
import { showReport } from './packages.ts';
import { say } from './progress.ts';

const DESCRIPTION =
  'Signs, countersigns and verifies ZIP packages with XML Signatures. Try: packseal demo';

const EPILOGUE = `
Secrets come from PACKSEAL_PIN and PACKSEAL_KEY_PASSWORD, never from a flag.
Exit codes: 0 all well; 1 invalid, untrusted or unsigned; 2 wrong usage or input;
3 a service failed.`;

/** Adds `sign` to the program, and `key check` to its `key` command. */
function addCommand(program: Parser, command: Command): Parser {
  if (!command.startsWith('key ')) return program.command(command);
  const key =
    program.commands.find((child) => child.name() === 'key') ??
    program.command('key').description('check a key, or get a certificate for it');
  return key.command(command.slice('key '.length));
}

/** Arguments that start with a command need no other, and each takes time to set up. */
function commandsFor(args: readonly string[]): readonly Command[] {
  const isNamed = (command: Command): boolean => {
    return command.split(' ').every((word, index) => args[index] === word);
  };
  const named = COMMANDS.find(isNamed);
  return named ? [named] : COMMANDS;
}

function buildProgram(commands: readonly Command[], done: (code: number) => void): Parser {
  const program = new Parser('packseal')
    .description(DESCRIPTION)
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .addHelpText('after', EPILOGUE);

  for (const command of commands) {
    const entry = COMMAND_TABLE[command];
    const parser = addCommand(program, command).description(entry.summary);
    for (const flag of flagsOf(command)) parser.addOption(flag);
    if (entry.argument) parser.argument(entry.argument.syntax, entry.argument.help);
    parser.action(async () => done(await entry.run(parser.opts<never>(), parser.args)));
  }
  return program;
}

/** An unknown flag may carry a secret, as `--pin=1234` does, so only its name is repeated. */
function usageErrorOf(error: CommanderError): Error {
  const reason = error.message
    .replace(/^error: /, '')
    .replace(/(unknown option '[^'=]*)=[^]*'/, "$1'")
    .replace(/\s*\n/g, ' ')
    .replace(/\.$/, '');
  const text = error.code === 'commander.help' ? 'name a command' : reason;
  const sentence = text.charAt(0).toUpperCase() + text.slice(1);
  return usage(`${sentence}. See packseal --help, or packseal COMMAND --help.`);
}

function prepareProcess(): void {
  cleanUpOnSignals();
  onNotice(say);
  // A reader that has seen enough, such as `head`, is no failure.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
}

/** Resolves to the exit code. */
export async function main(args: readonly string[]): Promise<number> {
  prepareProcess();
  let exitCode = 0;
  const program = buildProgram(commandsFor(args), (code) => {
    exitCode = code;
  });
  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const cause = error instanceof CommanderError ? usageErrorOf(error) : error;
    return showReport(reportOf([], [problemOf(cause)]), args.includes('--json'));
  }
}
