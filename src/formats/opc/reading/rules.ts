import { ContentError } from '../../../core/errors.ts';

/** `rule` is a number from the conformance tables of ECMA-376 part 2, annex H. */
export function brokenRule(rule: string, file: string, what: string): ContentError {
  const cause = `${file} ${what} (rule ${rule} of Open Packaging).`;
  return new ContentError('opc-rule', `${cause} Have the package signed again.`, { file });
}
