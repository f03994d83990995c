import type { Outcome } from '../outcome.ts';
import type { SignedFile } from './signed-file.ts';

/** A package that is about to be signed. */
export interface Planned {
  input: string;
  /** A guess where a folder is packed into a folder: its extension is known once it is read. */
  output: string;
  /** The other files of a package that is a folder of several, such as a ClickOnce application. */
  companions: string[];
}

export interface Plan {
  /** The packages of every shard. */
  all: Planned[];
  /** The packages of this shard. */
  mine: Planned[];
  /** Whether they are signed in the folder that they were downloaded to. */
  downloaded: boolean;
  /** Whether a copy that a target holds is kept if it is as good, also where it may be replaced. */
  keepsSigned: boolean;
}

/**
 * A place that signed files go to. No target changes anything before all of them have passed
 * `check` and `reconcile`.
 */
export interface Target {
  /** Runs before the first signature, and throws for what is bound to fail. */
  check(plan: Plan): Promise<void> | void;
  /** Adopts what an earlier run published, and throws if anything else is in the way. */
  reconcile(files: SignedFile[]): Promise<void> | void;
  /** Notes in `outcome` what it has done, also when it fails halfway. */
  publish(files: SignedFile[], outcome: Outcome): Promise<void>;
  /** Does what cannot be undone, once every target has the files and the step has passed. */
  finish?(outcome: Outcome): Promise<void>;
}
