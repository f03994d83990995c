// The Manifest scheme is verified as it arrives. Every other format needs the directory first, so it is saved first.
import { Pipe } from '../archive/files/pipe.ts';
import { removeTemporary } from '../archive/files/temporary.ts';
import type { Examinable } from './format.ts';
import { type Opened, openInput, type OpenOptions, withCleanUp } from './open.ts';
import { openManifestStream } from './widget-manifest/stream.ts';

export async function openPipe(path: string, options: OpenOptions): Promise<Opened<Examinable>> {
  const pipe = await Pipe.open(path, options.limits);
  let copy: string | undefined;
  const cleanUp = (): void => {
    pipe[Symbol.dispose]();
    if (copy) removeTemporary(copy);
  };
  try {
    const mayStream =
      !options.detached && (options.format ?? 'widget-manifest') === 'widget-manifest';
    const format = mayStream ? await openManifestStream(pipe, options.limits) : undefined;
    if (format)
      return {
        format,
        warnings: [],
        faults: [],
        assertUnchanged: () => undefined,
        [Symbol.dispose]: cleanUp,
      };
    copy = await pipe.saveAll();
    return withCleanUp(await openInput(copy, options, pipe.name), cleanUp);
  } catch (error) {
    cleanUp();
    throw error;
  }
}
