import type { Material } from '../../core/algorithms.js';
import type { Code } from '../../core/codes/index.js';
import type { Limits } from '../../core/limits.js';
import type { OptionName, OPTIONS } from '../../core/options/index.js';
import type { Command } from '../../core/options/option.js';
import type { Signer } from '../../signers/signer.js';
/** One value or several, for an option that repeats. */
export type Many<T> = T | readonly T[];
type Table = typeof OPTIONS;
/** One value of each type, after the check. */
export interface CheckedValues {
    switch: boolean;
    text: string;
    choice: string;
    count: bigint;
    time: Date;
    url: string;
    code: Code;
    key: string | Signer;
    material: Material;
    bytes: string | Uint8Array;
    limits: Limits;
}
/** One value of each type, as a caller may give it. */
interface GivenValues extends Omit<CheckedValues, 'count' | 'time' | 'limits'> {
    count: number | bigint | string;
    time: string | Date;
    limits: Partial<Limits>;
}
type ValueOf<Name extends OptionName, Values extends GivenValues> = Table[Name] extends {
    choices: readonly (infer Choice)[];
} ? Choice : Values[Table[Name]['type']];
type CamelCase<Name extends string> = Name extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<CamelCase<Rest>>}` : Name;
type PropertyOf<Name extends OptionName> = Name extends 'limit' ? 'limits' : CamelCase<Name>;
/** The names of the options whose entries have this shape. */
type NamesLike<Shape> = {
    [Name in OptionName]: Table[Name] extends Shape ? Name : never;
}[OptionName];
type Lists = Exclude<NamesLike<{
    repeats: true;
}>, 'limit'>;
type Required = NamesLike<{
    required: true;
}>;
type NeverAbsent = Lists | Required | NamesLike<{
    type: 'switch' | 'limits';
}>;
type GivenValue<Name extends OptionName> = Name extends Lists ? Many<ValueOf<Name, GivenValues>> : ValueOf<Name, GivenValues>;
type CheckedValue<Name extends OptionName> = Name extends Lists ? ValueOf<Name, CheckedValues>[] : ValueOf<Name, CheckedValues>;
/** These options as a caller gives them. */
export type Given<Names extends OptionName> = {
    [Name in Exclude<Names, Required> as PropertyOf<Name>]?: GivenValue<Name>;
} & {
    [Name in Extract<Names, Required> as PropertyOf<Name>]: GivenValue<Name>;
};
/** These options after the check: an absent list is empty, and an absent switch is false. */
export type Checked<Names extends OptionName> = {
    [Name in Exclude<Names, NeverAbsent> as PropertyOf<Name>]?: CheckedValue<Name>;
} & {
    [Name in Extract<Names, NeverAbsent> as PropertyOf<Name>]: CheckedValue<Name>;
};
/** The names of the library's options that all of these commands take. */
export type NamesOf<Commands extends Command> = Exclude<{
    [Name in OptionName]: [Commands] extends [Table[Name]['commands'][number]] ? Name : never;
}[OptionName], NamesLike<{
    only: readonly ['cli'];
}>>;
export {};
