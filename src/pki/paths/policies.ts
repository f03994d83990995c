// Certificate policies (RFC 5280 6.1). Any policy is acceptable, so all that matters is whether the
// tree of valid policies is empty where a CA demands one. Keeping only the tree's deepest level
// avoids its exponential growth (RFC 9618).
import type { Certificate } from '../certificates/certificate.ts';
import type { PolicyMapping } from '../certificates/fields.ts';

const ANY_POLICY = '2.5.29.32.0';

/** What the CAs so far ask of the next certificate. Each number counts down to a restriction. */
interface State {
  expected: Set<string>;
  untilPolicyRequired: number;
  untilMappingInhibited: number;
  untilAnyPolicyInhibited: number;
}

/** The expected policies that a certificate asserts, as in 6.1.3 (d) and (e). */
function validPolicies(expected: Set<string>, asserted: string[], allowsAny: boolean): Set<string> {
  const isExpected = (policy: string): boolean => expected.has(policy) || expected.has(ANY_POLICY);
  const named = asserted.filter((policy) => policy !== ANY_POLICY && isExpected(policy));
  const assertsAny = allowsAny && asserted.includes(ANY_POLICY);
  return new Set(assertsAny ? [...named, ...expected] : named);
}

/** As in 6.1.4 (b), a mapped policy gives way to its new name, or ends if mapping is inhibited. */
function mappedPolicies(
  valid: Set<string>,
  mappings: PolicyMapping[],
  allowsMapping: boolean,
): Set<string> {
  const mapped = new Set(mappings.map(({ issuerDomainPolicy }) => issuerDomainPolicy));
  const unmapped = [...valid].filter((policy) => !mapped.has(policy));
  if (!allowsMapping) return new Set(unmapped);
  const renamed = mappings
    .filter(({ issuerDomainPolicy }) => valid.has(issuerDomainPolicy) || valid.has(ANY_POLICY))
    .map(({ subjectDomainPolicy }) => subjectDomainPolicy);
  return new Set([...unmapped, ...renamed]);
}

/** Section 6.1.4 (a) forbids this. */
function mapsAnyPolicy({ fields }: Certificate): boolean {
  return fields.policyMappings.some(({ issuerDomainPolicy, subjectDomainPolicy }) => {
    return issuerDomainPolicy === ANY_POLICY || subjectDomainPolicy === ANY_POLICY;
  });
}

/** Passes one CA. One that is self-issued only renews a key, so nothing counts down for it. */
function stateBelow(state: State, { fields, selfIssued }: Certificate): State {
  const allowsAny = selfIssued || state.untilAnyPolicyInhibited > 0;
  const valid = validPolicies(state.expected, fields.policies, allowsAny);
  const countDown = (left: number, limit = Infinity): number => {
    return Math.min(selfIssued ? left : left - 1, limit);
  };
  return {
    expected: mappedPolicies(valid, fields.policyMappings, state.untilMappingInhibited > 0),
    untilPolicyRequired: countDown(state.untilPolicyRequired, fields.requireExplicitPolicy),
    untilMappingInhibited: countDown(state.untilMappingInhibited, fields.inhibitPolicyMapping),
    untilAnyPolicyInhibited: countDown(state.untilAnyPolicyInhibited, fields.inhibitAnyPolicy),
  };
}

/** `path` runs from the signer to the anchor, which takes no part. */
export function satisfiesPolicies(path: readonly Certificate[]): boolean {
  const [leaf, ...authorities] = path.slice(0, -1);
  if (!leaf) return true;
  if (authorities.some(mapsAnyPolicy)) return false;
  const state = authorities.reduceRight(stateBelow, {
    expected: new Set([ANY_POLICY]),
    untilPolicyRequired: Infinity,
    untilMappingInhibited: Infinity,
    untilAnyPolicyInhibited: Infinity,
  });
  // An empty tree stays empty and the counters only fall, so one check at the leaf serves for all.
  const { policies, requireExplicitPolicy } = leaf.fields;
  const isRequired = state.untilPolicyRequired <= 1 || requireExplicitPolicy === 0;
  const valid = validPolicies(state.expected, policies, state.untilAnyPolicyInhibited > 0);
  return !isRequired || valid.size > 0;
}
