// Certificate policies (RFC 5280 6.1). Any policy is acceptable, so all that matters is whether the tree of valid policies
// is empty where a CA demands one. Keeping only its deepest level avoids the tree's exponential growth (RFC 9618).
import type { Certificate } from '../certificates/certificate.ts';

const ANY_POLICY = '2.5.29.32.0';

// 6.1.3 (d) and (e).
function validPolicies(
  expected: Set<string>,
  asserted: string[],
  anyAllowed: boolean,
): Set<string> {
  const named = asserted.filter(
    (policy) => policy !== ANY_POLICY && (expected.has(policy) || expected.has(ANY_POLICY)),
  );
  return new Set([...named, ...(anyAllowed && asserted.includes(ANY_POLICY) ? expected : [])]);
}

// 6.1.4 (b).
function mappedPolicies(
  valid: Set<string>,
  mappings: [string, string][],
  mappingAllowed: boolean,
): Set<string> {
  const mapped = new Set(mappings.map(([from]) => from));
  const applied = mappings.filter(
    ([from]) => mappingAllowed && (valid.has(from) || valid.has(ANY_POLICY)),
  );
  return new Set([
    ...[...valid].filter((policy) => !mapped.has(policy)),
    ...applied.map(([, to]) => to),
  ]);
}

/** `path` runs from the signer to the anchor, which takes no part. */
export function satisfiesPolicies(path: readonly Certificate[]): boolean {
  let expected = new Set([ANY_POLICY]);
  let [explicit, mapping, any] = [Infinity, Infinity, Infinity];
  for (const certificate of path.slice(0, -1).reverse()) {
    const { fields } = certificate;
    const isLeaf = certificate === path[0];
    const step = certificate.selfIssued && !isLeaf ? 0 : 1;
    const valid = validPolicies(expected, fields.policies, any > 0 || step === 0);
    // 6.1.5 (a), (b) and (g). An empty tree stays empty and the counters only fall, so 6.1.3 (f) can wait until here.
    if (isLeaf) return valid.size > 0 || (explicit > 1 && fields.requireExplicitPolicy !== 0);
    // 6.1.4 (a), then (h) to (j).
    if (fields.policyMappings.flat().includes(ANY_POLICY)) return false;
    expected = mappedPolicies(valid, fields.policyMappings, mapping > 0);
    explicit = Math.min(explicit - step, fields.requireExplicitPolicy ?? Infinity);
    mapping = Math.min(mapping - step, fields.inhibitPolicyMapping ?? Infinity);
    any = Math.min(any - step, fields.inhibitAnyPolicy ?? Infinity);
  }
  return true;
}
