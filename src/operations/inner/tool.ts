// Runs the user's tool: without a shell, without our secrets, and bounded in number and time.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { atExit } from '../../archive/files/temporary.ts';
import { PacksealError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import type { Command } from './command.ts';

export interface ToolRules {
  seconds: number;
  jobs: number;
  /** Our own PINs and passwords, to be kept out of the tool's messages. */
  secrets: readonly (string | undefined)[];
}

/** Our own variables, the Action's inputs, and the runner's tokens. */
const SECRET_VARIABLE = /^((PACKSEAL|INPUT|STATE|ACTIONS)_.*|(GITHUB|GH)_(ENTERPRISE_)?TOKEN)$/i;

/** The files through which a process sets a step's outputs and the later steps' environment. */
const RUNNER_FILE = /^GITHUB_(ENV|OUTPUT|PATH|STATE|STEP_SUMMARY)$/i;

function toolEnvironment(): NodeJS.ProcessEnv {
  const isOurs = (name: string): boolean => SECRET_VARIABLE.test(name) || RUNNER_FILE.test(name);
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)));
}

function secretsInEnvironment(): (string | undefined)[] {
  const names = Object.keys(process.env).filter((name) =>
    /(PIN|PASS(WORD|PHRASE)?|TOKEN|SECRET(_ACCESS_KEY)?)$/i.test(name),
  );
  return names.map((name) => process.env[name]);
}

/** A token locks after three wrong PINs, so a tool that has never worked gets no third run. */
const MOST_FAILURES_BEFORE_SUCCESS = 2;

const KEPT_CHARACTERS = 64 << 10;
const SHOWN_CHARACTERS = 1500;
const SHORTEST_SECRET = 4;

/** The most that a timer can wait. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

/** How long to wait for the rest of a tool's output, which a program that it started may hold. */
const DRAIN_MS = 1000;

/** Ends a tool and all that it started, which share its process group except on Windows. */
function stop(child: ChildProcess): void {
  const hasEnded = child.exitCode !== null || child.signalCode !== null;
  if (child.pid === undefined || hasEnded) return;
  if (process.platform === 'win32') child.kill('SIGKILL');
  else process.kill(-child.pid, 'SIGKILL');
}

interface Ending {
  code: number | null;
  signal: NodeJS.Signals | null;
  timedOut: boolean;
  /** The end of what it wrote to both of its streams. */
  output: string;
}

/** Throws only if the program cannot be started. */
async function execute(program: string, args: string[], seconds: number): Promise<Ending> {
  const child = spawn(program, args, {
    env: toolEnvironment(),
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  const ending: Ending = { code: null, signal: null, timedOut: false, output: '' };
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      ending.output = (ending.output + text).slice(-KEPT_CHARACTERS);
    });
  }
  const closed = new Promise((resolve) => child.once('close', resolve));
  const giveUp = (): void => {
    ending.timedOut = true;
    stop(child);
  };
  const timer = setTimeout(giveUp, Math.min(seconds * 1000, LONGEST_WAIT_MS));
  const running = atExit(() => stop(child));
  try {
    await once(child, 'exit');
    clearTimeout(timer);
    await Promise.race([closed, sleep(DRAIN_MS, undefined, { ref: false })]);
    return { ...ending, code: child.exitCode, signal: child.signalCode };
  } finally {
    clearTimeout(timer);
    running[Symbol.dispose]();
    for (const stream of streams) stream.destroy();
  }
}

const START_REMEDIES: Record<string, string> = {
  ENOENT: 'it was not found. Install it, or give its full path',
  EACCES: 'it may not be run. Make it executable',
  EINVAL: 'a .cmd or .bat file needs a shell. Name the program that it starts',
};

/** One tool for a whole batch. */
export class Tool {
  readonly command: Command;
  readonly #rules: ToolRules;
  readonly #limit: LimitFunction;
  #failures = 0;
  #hasWorked = false;

  constructor(command: Command, rules: ToolRules) {
    this.command = command;
    this.#rules = rules;
    this.#limit = pLimit(rules.jobs);
  }

  /** Calls `work` when it is its turn to run the tool. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#limit(work);
  }

  /**
   * Runs it on a copy of the file `name`. Resolves to what it said, as a sentence or as nothing.
   */
  async run(name: string, paths: { file: string; output: string }): Promise<string> {
    const { program } = this.command;
    if (!this.#hasWorked && this.#failures >= MOST_FAILURES_BEFORE_SUCCESS) {
      const message =
        `${program} was not run on ${name}: it has only failed so far, and a wrong PIN ` +
        'would lock a token. Mend the first failure.';
      throw new PacksealError('inner-failed', message, { file: name });
    }
    const ending = await this.#start(name, paths);
    const said = this.#quote(ending.output);
    if (ending.code === 0) {
      this.#hasWorked = true;
      return said;
    }
    this.#failures++;
    const message = `${program} ${this.#describeFailure(name, ending)}${said}`;
    throw new PacksealError('inner-failed', message, { file: name });
  }

  async #start(name: string, paths: { file: string; output: string }): Promise<Ending> {
    const { program } = this.command;
    try {
      return await execute(program, this.command.argumentsFor(paths), this.#rules.seconds);
    } catch (error) {
      const { code = 'no reason was given' } = error as NodeJS.ErrnoException;
      const why = START_REMEDIES[code] ?? `${code}. Check ${option('inner-command')}`;
      throw new PacksealError('inner-failed', `Cannot start ${program}: ${why}.`, { file: name });
    }
  }

  #describeFailure(name: string, { code, signal, timedOut }: Ending): string {
    if (timedOut) {
      return (
        `was stopped after ${this.#rules.seconds} s on ${name}. It cannot ask for a PIN here; ` +
        `if it is only slow, raise ${option('inner-timeout')}.`
      );
    }
    const how = signal ?? `exit code ${String(code)}`;
    return `failed on ${name} with ${how}. Check ${option('inner-command')}.`;
  }

  #quote(output: string): string {
    const secrets = [...this.#rules.secrets, ...this.command.secrets, ...secretsInEnvironment()];
    let text = output;
    for (const secret of secrets) {
      if (secret && secret.length >= SHORTEST_SECRET) text = text.replaceAll(secret, '***');
    }
    const line = text.replace(/\s+/g, ' ').trim();
    if (line === '') return '';
    if (line.length <= SHOWN_CHARACTERS) return ` It said: ${line}`;
    // Tools give the cause either first, before their usage or a stack trace, or last.
    const half = SHOWN_CHARACTERS / 2;
    return ` It said: ${line.slice(0, half)} … ${line.slice(-half)}`;
  }
}
