/** A value with a comment at the end of its line. */
export declare class Remarked {
    readonly value: string | boolean;
    readonly remark: string;
    constructor(value: string | boolean, remark: string);
}
/** A comment on a line of its own, among the items of a list. */
export declare class Comment {
    readonly text: string;
    constructor(text: string);
}
type Scalar = string | number | boolean;
export type Value = Scalar | Remarked | Mapping | readonly Scalar[] | readonly Item[];
export type Item = Mapping | Comment;
/** An entry that is undefined is left out. */
export interface Mapping {
    [key: string]: Value | undefined;
}
export declare function toYaml(document: Mapping): string;
export {};
