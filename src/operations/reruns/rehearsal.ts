// Learns what a run would write, without a call to the key store or to a timestamp server.
import { basename, join } from 'node:path';
import { TemporaryFolder } from '../../archive/files/temporary.ts';
import type { Limits } from '../../core/limits.ts';
import { integrityJob } from '../../formats/format.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import { Draft } from '../batch/draft.ts';
import type { Signers, Task } from '../batch/task.ts';
import { describeContent } from './content.ts';

/** The same signatory, with a key that gives a blank where the signature value belongs. */
function understudy(signatory: Signatory): Signatory {
  const identity = { ...signatory.identity, sign: () => Promise.resolve(new Uint8Array(1)) };
  return { ...signatory, identity, timestamp: undefined };
}

function understudies<Who extends Signers>(signers: Who): Who {
  const { author, distributor, secondDistributor } = signers;
  return {
    ...signers,
    author: author && understudy(author),
    distributor: distributor && understudy(distributor),
    secondDistributor: secondDistributor && understudy(secondDistributor),
  };
}

/**
 * The content that signing would give the package. The input itself will not do for a comparison,
 * since signing also leaves files out and adds content types and relationships.
 */
export async function describeRehearsal<Who extends Signers>(
  task: Task<Who>,
  limits: Limits,
): Promise<string | undefined> {
  using folder = new TemporaryFolder();
  const path = join(folder.path, basename(task.target));
  using opened = await task.reopen();
  if (!opened) return undefined;
  // A format countersigns only what it has examined.
  if (!task.signers.author) await opened.format.examine(integrityJob(true));
  await using draft = new Draft(path, { ...task.report }, opened);
  await task.write(opened.format, { ...draft.targets, ...understudies(task.signers) });
  await draft.commit();
  return await describeContent(path, { format: task.report.format, limits });
}
