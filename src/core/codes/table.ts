/** Problem codes with their documentation, from which docs/problems.md is generated. */
export type CodeTable = Record<string, readonly [meaning: string, remedy: string]>;
