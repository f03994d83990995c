import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileError } from '../core/errors.ts';

export interface PullRequest {
  number: number;
  changed_files?: number;
  head: { sha: string; repo?: { full_name: string } | null };
}

/** A variable that the runner sets. Empty counts as absent. */
export function variable(name: string): string | undefined {
  const value = process.env[name];
  return value === '' ? undefined : value;
}

export function workspace(): string {
  return resolve(variable('GITHUB_WORKSPACE') ?? '.');
}

/** The tag or branch that the workflow runs on. */
export function eventRef(kind: 'tags' | 'heads'): string | undefined {
  const prefix = `refs/${kind}/`;
  const ref = variable('GITHUB_REF');
  return ref?.startsWith(prefix) ? ref.slice(prefix.length) : undefined;
}

/** Whether `actions/checkout` takes a pull request's base by default, as it does on this one event. */
export function checksOutBase(): boolean {
  return variable('GITHUB_EVENT_NAME') === 'pull_request_target';
}

export function pullRequest(): PullRequest | undefined {
  const path = variable('GITHUB_EVENT_PATH');
  if (!path) return undefined;
  try {
    return (JSON.parse(readFileSync(path, 'utf8')) as { pull_request?: PullRequest }).pull_request;
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export function isOwnRepository(name: string | undefined): boolean {
  return name?.toLowerCase() === variable('GITHUB_REPOSITORY')?.toLowerCase();
}

/** A new folder that later steps can read. The runner removes it when the job ends. */
export function temporaryFolder(): string {
  const folder = join(variable('RUNNER_TEMP') ?? tmpdir(), `packseal-${randomUUID()}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return folder;
}

/** Gives `work` a new folder, and removes it afterwards. */
export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = temporaryFolder();
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
