import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { fileError, PacksealError } from '../core/errors.ts';
import type { Problem } from '../core/report.ts';
import { option } from '../core/spelling.ts';
import { subjectOf } from '../init/claims.ts';
import { Project } from '../init/project.ts';
import { releaseTemplate } from '../init/release.ts';
import type { Instruction } from '../init/setup.ts';
import { toYaml } from '../init/yaml.ts';
import { doubtsAbout, releaseOf, workflowPathOf } from './init/release.ts';
import { checkOptions } from './options/check.ts';
import type { Given, NamesOf } from './options/types.ts';

export interface InitOptions extends Given<NamesOf<'init'>> {
  /** A folder in the repository, which relative paths start at. The default is the working one. */
  cwd?: string;
}

export interface InitReport {
  schema: 1;
  ok: true;
  /** The path of the workflow, and its text. */
  output: string;
  workflow: string;
  /** The `sub` of the signing job's OIDC token, in the form that has no ids. */
  subject: string;
  /** What is left to set up, in order: the trust policy, the permissions and the environment. */
  instructions: Instruction[];
  problems: Problem[];
}

/**
 * Writes a release workflow for a repository and a key, and returns the policies that fit it. Asks
 * nothing of the network, and throws rather than overwrite a file.
 *
 * @example
 * const { instructions } = await init({ key: 'awskms:///alias/release', files: 'build/*.wgt' });
 */
export function init(options: InitOptions): Promise<InitReport> {
  // As from the other verbs, wrong usage is a rejection.
  return Promise.resolve(options).then(initialize);
}

function initialize(options: InitOptions | undefined): InitReport {
  const settings = checkOptions('init', options);
  const project = new Project(options?.cwd ?? '.');
  const path = workflowPathOf(settings, project);
  const release = releaseOf(settings, project);
  const template = releaseTemplate(release);
  const workflow = toYaml(template.workflow);
  const output = relative(project.cwd, path);
  writeNew(path, output, workflow);
  return {
    schema: 1,
    ok: true,
    output,
    workflow,
    subject: subjectOf(release.identity),
    instructions: template.instructions,
    problems: doubtsAbout(release, path, project),
  };
}

function writeNew(path: string, shown: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'wx' });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code !== 'EEXIST' || syscall !== 'open') throw fileError('write', shown, error);
    throw new PacksealError(
      'workflow-exists',
      `${shown} exists already, and is left as it is. Remove it, or choose another name with ` +
        `${option('output', 'sign.yml')}.`,
    );
  }
}
