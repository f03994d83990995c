import { ServiceError } from '../../core/errors.js';
/** The signature was not made, but what went wrong has been noted, and a new start can succeed. */
export declare class StartAgain extends ServiceError {
}
/** Runs `work` again after a StartAgain. Each run must ask for `identity.latest()` afresh. */
export declare function startingAgain<T>(work: () => Promise<T>): Promise<T>;
