// The user's command: split into arguments once, and then filled in for each file.
import { win32 } from 'node:path';
import { split } from 'shlex';
import { usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';

const PLACEHOLDER = /\{(file|output)\}/g;
const SHELL_OPERATORS = ['&&', '||', '|', ';', '>', '>>', '<', '2>&1'];

/** These read their whole command line as a script, however it was split. */
const WINDOWS_SHELL = /^(cmd|powershell|pwsh)(\.exe)?$/i;

/** An option such as `-pass`, `/p` or `--storepass`, with its value if that is joined by `=`. */
const SECRET_OPTION = /^[-/]+(?:p|kv[sa]|[\w-]*(?:pass(?:word)?|pin|secret|token))(?:=(.+))?$/i;
const PIN_IN_URI = /pin-value=([^;&]+)/gi;

/** Stands in for a backslash while the text is split. No argument can hold it. */
const HIDDEN_BACKSLASH = '\0';

/** Quotes work as in a POSIX shell. On Windows a backslash is part of a path, and no escape. */
function splitWords(text: string, platform: NodeJS.Platform): string[] {
  if (platform !== 'win32') return split(text);
  const hidden = text.replace(/\s\\\r?\n/g, ' ').replaceAll('\\', HIDDEN_BACKSLASH);
  return split(hidden).map((word) => word.replaceAll(HIDDEN_BACKSLASH, '\\'));
}

/** The text of the command is never repeated in a message, since it may hold a password. */
function wrongCommand(why: string): Error {
  return usage(`${option('inner-command')} ${why}.`);
}

export class Command {
  readonly program: string;
  readonly #arguments: string[];

  constructor(text: string, platform: NodeJS.Platform = process.platform) {
    let words: string[];
    try {
      words = splitWords(text.replaceAll('\r\n', '\n').trim(), platform);
    } catch {
      throw wrongCommand('has a quote that is not closed, or ends in a backslash. Correct it');
    }
    const [program, ...rest] = words;
    if (!program || !rest.some((word) => word.includes('{file}'))) {
      throw wrongCommand('must be a program and its arguments, with {file} where the file goes');
    }
    if (/^\w+=/.test(program) || rest.some((word) => SHELL_OPERATORS.includes(word))) {
      throw wrongCommand(
        'runs without a shell, so it can have no pipe, redirection, assignment or second ' +
          'command. Put those in a script, and name that',
      );
    }
    this.program = program;
    this.#arguments = rest;
  }

  /** Whether the tool writes a copy, and does not change the file itself. */
  get writesCopy(): boolean {
    return this.#arguments.some((word) => word.includes('{output}'));
  }

  /**
   * Whether a shell of the user's own would read a file's name as code, as in `sh -c "x {file}"`.
   */
  get feedsShell(): boolean {
    const isScript = (word: string): boolean => /\s/.test(word) && word.search(PLACEHOLDER) >= 0;
    return WINDOWS_SHELL.test(win32.basename(this.program)) || this.#arguments.some(isScript);
  }

  /** The arguments that look like passwords, which a tool may repeat in its messages. */
  get secrets(): string[] {
    return this.#arguments.flatMap((word, index) => {
      const pins = [...word.matchAll(PIN_IN_URI)].map(([, pin = '']) => pin);
      const named = SECRET_OPTION.exec(word);
      return named ? [named[1] ?? this.#arguments[index + 1] ?? ''] : pins;
    });
  }

  argumentsFor(paths: { file: string; output: string }): string[] {
    return this.#arguments.map((word) => {
      return word.replace(PLACEHOLDER, (_, name: 'file' | 'output') => paths[name]);
    });
  }
}
