// What the templates are filled from, and what a key store adds to them.
import type { Item, Mapping } from './yaml.ts';

/** Who may sign: one job of one workflow, on some tags. The workflow and the policy share this. */
export interface Identity {
  /** As `OWNER/NAME`. */
  repository: string;
  /** The file's name in `.github/workflows`. */
  workflow: string;
  environment: string;
  /** A pattern as `on.push.tags` takes it. */
  tags: string;
  /** The host that issues the job's OIDC token. */
  issuer: string;
}

/** A key that the workflow signs with. */
export interface Key {
  role: 'author' | 'distributor';
  uri: string;
  /** The option that named it, for messages. */
  label: string;
  /** Paths in the repository. */
  certificates: string[];
}

/** One thing for the user to do, perhaps with a policy to paste or commands to run. */
export interface Instruction {
  /** Whole sentences, in Markdown. */
  text: string;
  language?: 'json' | 'sh';
  code?: string;
}

/** A variable or a secret of the environment, which the workflow reads. */
export interface Setting {
  kind: 'variable' | 'secret';
  name: string;
  /** Completes "Set NAME to …". */
  meaning: string;
}

/** What the signing job and its owner need, for the keys of one store. */
export interface StoreSetup {
  /** Whether the job signs in with its OIDC token. */
  usesOidc: boolean;
  /** The label of a runner of the user's own. */
  runner?: string;
  /** The steps before packseal's. */
  signIn?: Item[];
  /** For packseal's step. */
  inputs?: Mapping;
  env?: Mapping;
  /** The keys whose certificates the store itself has. */
  certified?: Key[];
  settings?: Setting[];
  instructions: Instruction[];
}

export type SetUp = (keys: Key[], identity: Identity) => StoreSetup;

export function variable(name: string, meaning: string): Setting {
  return { kind: 'variable', name, meaning };
}

export function secret(name: string, meaning: string): Setting {
  return { kind: 'secret', name, meaning };
}

/** The expression that reads a setting. */
export function read({ kind, name }: Setting): string {
  return `\${{ ${kind === 'secret' ? 'secrets' : 'vars'}.${name} }}`;
}

/** An input's name for this key, such as `cert` or `distributor-cert`. */
export function inputOf({ role }: Key, name: string): string {
  return role === 'author' ? name : `distributor-${name}`;
}

/** A setting's name for this key, such as `SIGNING_PIN` or `DISTRIBUTOR_PIN`. */
export function settingOf({ role }: Key, name: string): string {
  return `${role === 'author' ? 'SIGNING' : 'DISTRIBUTOR'}_${name}`;
}

export function json(text: string, document: object): Instruction {
  return { text, language: 'json', code: JSON.stringify(document, null, 2) };
}

export function shell(text: string, lines: string[]): Instruction {
  return { text, language: 'sh', code: lines.join('\n') };
}
