import type { Command } from '../../core/options/option.js';
import type { Callbacks } from './options.js';
import type { Checked, Given, NamesOf } from './types.js';
/** The options that all of these commands take, checked and in one spelling. */
export type Settings<Commands extends Command> = Checked<NamesOf<Commands>> & Callbacks;
/** Options of other commands are passed over, so that one object can serve several calls. */
export declare function checkOptions<Name extends Command>(command: Name, given: (Given<NamesOf<Name>> & Callbacks) | undefined): Settings<Name>;
