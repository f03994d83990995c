// What a runner provides: variables, a workspace and a temporary folder.
import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** A variable that the runner sets. Empty counts as absent. */
export function variable(name: string): string | undefined {
  const value = process.env[name];
  return value === '' ? undefined : value;
}

export function workspace(): string {
  return resolve(variable('GITHUB_WORKSPACE') ?? '.');
}

export function isSameRepository(one: string | undefined, other: string | undefined): boolean {
  return one?.toLowerCase() === other?.toLowerCase();
}

/** Whether this is the repository that the workflow belongs to. */
export function isOwnRepository(name: string | undefined): boolean {
  return isSameRepository(name, variable('GITHUB_REPOSITORY'));
}

/** A new folder that later steps can read. The runner removes it when the job ends. */
export function temporaryFolder(): string {
  const folder = join(variable('RUNNER_TEMP') ?? tmpdir(), `packseal-${randomUUID()}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return folder;
}
