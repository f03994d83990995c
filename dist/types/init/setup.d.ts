import type { Item, Mapping } from './yaml.js';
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
export declare function variable(name: string, meaning: string): Setting;
export declare function secret(name: string, meaning: string): Setting;
/** The expression that reads a setting. */
export declare function read({ kind, name }: Setting): string;
/** An input's name for this key, such as `cert` or `distributor-cert`. */
export declare function inputOf({ role }: Key, name: string): string;
/** A setting's name for this key, such as `SIGNING_PIN` or `DISTRIBUTOR_PIN`. */
export declare function settingOf({ role }: Key, name: string): string;
export declare function json(text: string, document: object): Instruction;
export declare function shell(text: string, lines: string[]): Instruction;
