import type { Problem } from '../core/report.js';
import type { Instruction } from '../init/setup.js';
import type { Given, NamesOf } from './options/types.js';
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
export declare function init(options: InitOptions): Promise<InitReport>;
