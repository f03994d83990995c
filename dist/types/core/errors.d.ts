import type { Code } from './codes/index.js';
import type { Problem } from './report.js';
export interface ErrorDetails {
    /** The entry inside the package that the error is about. */
    file?: string;
    cause?: unknown;
}
/**
 * A failure with a stable code. Its message names the cause and the next step, and holds no secret.
 * Exit code 2.
 */
export declare class PacksealError extends Error {
    readonly name: string;
    readonly code: Code;
    readonly file: string | undefined;
    constructor(code: Code, message: string, details?: ErrorDetails);
}
/** A key store or another outside service failed. Exit code 3. */
export declare class ServiceError extends PacksealError {
    readonly name: string;
}
/**
 * Content that breaks a rule of its format. Met while checking a signature, it makes that signature
 * invalid.
 */
export declare class ContentError extends PacksealError {
}
export declare function usage(message: string): PacksealError;
/**
 * Runs one check. A broken rule joins `problems`, so that the other checks still run; anything else
 * is thrown on.
 */
export declare function attempt<T>(problems: Problem[], check: () => T): T | undefined;
export declare function failure(code: Code, message: string, file?: string): Problem;
export declare function warning(code: Code, message: string, file?: string): Problem;
export declare function asWarning(problem: Problem): Problem;
export declare function hasErrors(problems: readonly Problem[]): boolean;
/** One problem for each message. */
export declare function withoutRepeats(problems: readonly Problem[]): Problem[];
export declare function messageOf(error: unknown): string;
/** The message without its full stop, to go inside a sentence. */
export declare function clauseOf(error: unknown): string;
/**
 * Words a file system error. `what` must be safe to print: a path, never a value that may be a
 * secret.
 */
export declare function fileError(action: 'read' | 'write', what: string, error: unknown): PacksealError;
/** Turns anything thrown into a line of the report. */
export declare function problemOf(error: unknown): Problem;
