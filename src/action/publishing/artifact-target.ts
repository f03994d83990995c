import { dirname, relative, resolve, sep } from 'node:path';
import client from '@actions/artifact';
import { messageOf, ServiceError, usage } from '../../core/errors.ts';
import type { Outcome } from '../outcome.ts';
import type { Plan, Target } from './target.ts';
import { variable } from '../runner.ts';
import type { SignedFile } from './signed-file.ts';

/** What @actions/artifact refuses in a path, and what a runner would read as a command in its log. */
const FORBIDDEN = /[":<>|*?\p{Cc}]|##\[/u;

function commonFolder(paths: string[]): string {
  let folder = dirname(paths[0] ?? '');
  const isOutside = (path: string): boolean => relative(folder, path).startsWith(`..${sep}`);
  while (paths.some(isOutside)) folder = dirname(folder);
  return folder;
}

function hasArtifactService(): boolean {
  const server = variable('GITHUB_SERVER_URL');
  const isSupported =
    !server || /^github\.com$|\.(ghe\.com|localhost)$/.test(new URL(server).hostname);
  return isSupported && ['ACTIONS_RUNTIME_TOKEN', 'ACTIONS_RESULTS_URL'].every(variable);
}

/** `publish: artifact`. */
export class ArtifactTarget implements Target {
  readonly #name: string;
  #root = '';

  constructor(name: string) {
    this.#name = name;
  }

  check({ all }: Plan): void {
    if (FORBIDDEN.test(this.#name) || /[/\\]/.test(this.#name)) {
      throw usage(
        'artifact-name cannot contain any of " : < > | * ? / \\ or a line break. Choose another name.',
      );
    }
    if (!hasArtifactService()) {
      throw usage(
        'publish: artifact needs the artifact service of github.com, which this runner lacks. Upload the output "files" in a later step.',
      );
    }
    // Taken over all shards, so that their artifacts merge into one tree.
    this.#root = commonFolder(all.map(({ output }) => resolve(output)));
    const unfit = all.find(({ output }) => FORBIDDEN.test(relative(this.#root, output)));
    if (unfit)
      throw usage(
        `An artifact cannot hold ${unfit.output}, as its path has one of " : < > | * ?. Rename it.`,
      );
  }

  async publish(files: SignedFile[], outcome: Outcome): Promise<void> {
    const paths = files.map(({ output }) => resolve(output));
    try {
      // Packages are compressed already.
      const { id } = await client.uploadArtifact(this.#name, paths, this.#root, {
        compressionLevel: 0,
      });
      outcome.artifact = { id, name: this.#name };
    } catch (error) {
      const reason = messageOf(error)
        .replace(/\s+/g, ' ')
        .replace(/[. ]+$/, '');
      const remedy = reason.includes('(409)')
        ? 'Give each step its own artifact-name.'
        : 'Run the job again.';
      throw new ServiceError(
        'artifact-failed',
        `Cannot upload the artifact ${this.#name}: ${reason}. ${remedy}`,
      );
    }
  }
}
