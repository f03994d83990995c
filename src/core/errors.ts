import type { Code } from './codes/index.ts';
import type { Problem } from './report.ts';

export interface ErrorDetails {
  /** The entry inside the package that the error is about. */
  file?: string;
  cause?: unknown;
}

/**
 * A failure with a stable code. Its message names the cause and the next step, and holds no secret.
 * Exit code 2.
 */
export class PacksealError extends Error {
  override readonly name: string = 'PacksealError';
  readonly code: Code;
  readonly file: string | undefined;

  constructor(code: Code, message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.code = code;
    this.file = details.file;
  }
}

/** A key store or another outside service failed. Exit code 3. */
export class ServiceError extends PacksealError {
  override readonly name: string = 'ServiceError';
}

/**
 * Content that breaks a rule of its format. Met while checking a signature, it makes that signature
 * invalid.
 */
export class ContentError extends PacksealError {}

export function usage(message: string): PacksealError {
  return new PacksealError('usage', message);
}

/**
 * Runs one check. A broken rule joins `problems`, so that the other checks still run; anything else
 * is thrown on.
 */
export function attempt<T>(problems: Problem[], check: () => T): T | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof ContentError)) throw error;
    problems.push(problemOf(error));
    return undefined;
  }
}

export function failure(code: Code, message: string, file?: string): Problem {
  return { severity: 'error', code, ...(file === undefined ? {} : { file }), message };
}

export function warning(code: Code, message: string, file?: string): Problem {
  return { ...failure(code, message, file), severity: 'warning' };
}

export function asWarning(problem: Problem): Problem {
  return { ...problem, severity: 'warning' };
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** One problem for each message. */
export function withoutRepeats(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [problem.message, problem])).values()];
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The message without its full stop, to go inside a sentence. */
export function clauseOf(error: unknown): string {
  return messageOf(error).replace(/\.$/, '');
}

const FILE_REMEDIES: Record<string, string> = {
  ENOENT: 'it does not exist. Check the path',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Check its owner and mode',
  EPERM: 'permission is denied. Check its owner and mode',
  EROFS: 'the file system is read-only. Write somewhere else',
  ENOSPC: 'the disk is full. Free some space and try again',
  EDQUOT: 'the disk quota is used up. Free some space and try again',
  EFBIG: 'it is larger than this file system or process allows. Write somewhere else',
  ELOOP: 'its symbolic links form a loop. Remove the link',
  ENAMETOOLONG: 'the name is too long. Check the path',
};

/**
 * Words a file system error. `what` must be safe to print: a path, never a value that may be a
 * secret.
 */
export function fileError(action: 'read' | 'write', what: string, error: unknown): PacksealError {
  if (error instanceof PacksealError) return error;
  const code = (error as NodeJS.ErrnoException).code ?? '';
  const reason = FILE_REMEDIES[code] ?? `${code || messageOf(error)}. Check the file and the disk`;
  return new PacksealError(`${action}-failed`, `Cannot ${action} ${what}: ${reason}.`, {
    cause: error,
  });
}

/** Turns anything thrown into a line of the report. */
export function problemOf(error: unknown): Problem {
  if (error instanceof PacksealError) {
    return {
      ...failure(error.code, error.message, error.file),
      ...(error instanceof ServiceError && { service: true }),
    };
  }
  return failure(
    'internal-error',
    `Unexpected failure: ${messageOf(error)}. Please report it as a bug in packseal.`,
  );
}
