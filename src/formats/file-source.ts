import type { InputFile } from '../archive/files/input-file.ts';
import type { Limits } from '../core/limits.ts';

/** An input that is one file, and no package. */
export interface FileSource {
  file: InputFile;
  /** Differs from the file's own path when that is only a copy of a pipe. */
  path: string;
  limits: Limits;
}
