// The release workflow. Building and signing are separate jobs, since every step of the signing job
// can use the key, and a build runs other people's code.
import { handOver } from './hand-over.ts';
import type { Identity, Instruction, Key } from './setup.ts';
import { CHECKOUT, SigningJob } from './signing-job.ts';
import { Comment, type Mapping } from './yaml.ts';

export interface Release {
  identity: Identity;
  keys: Key[];
  /** Patterns from the repository's root. Those of folders end in a slash. */
  files: string[];
  build: string | undefined;
  timestamps: string[];
}

export interface Template {
  workflow: Mapping & { jobs: Record<string, Mapping> };
  instructions: Instruction[];
}

function buildJob(command: string | undefined, upload: Mapping): Mapping {
  const build = command ? { run: command } : new Comment('Add the steps of your build here.');
  return {
    'runs-on': 'ubuntu-latest',
    permissions: { contents: 'read' },
    steps: [CHECKOUT, build, upload],
  };
}

/** `inputs` are added to packseal's step. */
export function releaseTemplate(release: Release, inputs: Mapping = {}): Template {
  const { identity, keys, timestamps } = release;
  const { upload, download, files } = handOver(release.files, identity.repository);
  const signing = new SigningJob(keys, identity);
  const sign = signing.job({
    fetch: [download],
    before: { files, output: 'signed/' },
    after: {
      ...(timestamps.length > 0 && { timestamp: timestamps.join('\n') }),
      publish: 'release',
      'publish-release': true,
      ...inputs,
    },
  });
  const workflow = {
    name: 'Release',
    on: { push: { tags: [identity.tags] } },
    permissions: {},
    jobs: { build: buildJob(release.build, upload), sign: { needs: 'build', ...sign } },
  };
  return { workflow, instructions: signing.instructions() };
}
