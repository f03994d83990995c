import { dirname, relative, resolve } from 'node:path';
import client from '@actions/artifact';
import { messageOf, ServiceError, usage } from '../../core/errors.ts';
import { within } from '../../core/paths.ts';
import type { Outcome } from '../outcome.ts';
import { variable } from '../runner.ts';
import type { SignedFile } from './signed-file.ts';
import type { Plan, Target } from './target.ts';

/** What the client refuses in a path, and what a runner would read as a command in its log. */
const FORBIDDEN = /[":<>|*?\p{Cc}]|##\[/u;
/** The client takes any other host for an Enterprise Server, which has no such service. */
const HOSTS_WITH_ARTIFACTS = /^github\.com$|\.(ghe\.com|localhost)$/;

/** The client's failures that another run would meet again, each with its remedy. */
const REMEDIES: [RegExp, string][] = [
  [/\(409\)/, 'Give each step its own artifact-name.'],
  [/quota|usage/i, 'Delete old artifacts, or raise the storage limit.'],
  [/\(40[0-4]\)/, 'The service refused it for good. Upload the output paths in a later step.'],
];

function commonFolder(paths: string[]): string {
  let folder = dirname(paths[0] ?? '');
  const holdsAll = (): boolean => paths.every((path) => within(folder, path) !== undefined);
  while (!holdsAll() && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

function checkName(name: string): void {
  if (!FORBIDDEN.test(name) && !/[/\\]/.test(name)) return;
  throw usage(
    'artifact-name cannot contain any of " : < > | * ? / \\ or a line break. Choose another name.',
  );
}

function checkService(): void {
  const server = variable('GITHUB_SERVER_URL');
  const isSupported = !server || HOSTS_WITH_ARTIFACTS.test(new URL(server).hostname);
  if (isSupported && variable('ACTIONS_RUNTIME_TOKEN') && variable('ACTIONS_RESULTS_URL')) return;
  throw usage(
    'publish: artifact needs the artifact service of github.com, which this runner lacks. ' +
      'Upload the output paths in a later step.',
  );
}

/** `publish: artifact`. */
export class ArtifactTarget implements Target {
  readonly #name: string;
  #root = '';

  constructor(name: string) {
    this.#name = name;
  }

  check({ all }: Plan): void {
    checkName(this.#name);
    checkService();
    const outputs = all.map(({ output }) => output);
    // It is taken over all shards, so that their artifacts merge into one tree.
    this.#root = commonFolder(outputs.map((output) => resolve(output)));
    this.#checkPaths(outputs);
  }

  reconcile(files: SignedFile[]): void {
    this.#checkPaths(files.flatMap(({ paths }) => paths));
  }

  async publish(files: SignedFile[], outcome: Outcome): Promise<void> {
    const name = this.#name;
    const paths = new Set(files.flatMap((file) => file.paths).map((path) => resolve(path)));
    // Packages are compressed already.
    const options = { compressionLevel: 0 };
    try {
      const { id } = await client.uploadArtifact(name, [...paths], this.#root, options);
      outcome.artifact = { id, name };
    } catch (error) {
      const reason = messageOf(error)
        .replace(/\s+/g, ' ')
        .replace(/[. ]+$/, '');
      const known = REMEDIES.find(([cause]) => cause.test(reason));
      const remedy = known?.[1] ?? 'Run the job again.';
      const message = `Cannot upload the artifact ${name}: ${reason}. ${remedy}`;
      throw new ServiceError('artifact-failed', message);
    }
  }

  #checkPaths(paths: string[]): void {
    const unfit = paths.find((path) => FORBIDDEN.test(relative(this.#root, path)));
    if (unfit === undefined) return;
    throw usage(
      `An artifact cannot hold ${unfit}, as its path has one of " : < > | * ?. Rename it.`,
    );
  }
}
