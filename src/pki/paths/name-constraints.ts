// The limits that a CA's certificate puts on the names below it (RFC 5280 4.2.1.10).
import type { Certificate } from '../certificates/certificate.ts';
import { EMAIL_ADDRESS } from '../certificates/distinguished-name.ts';
import type { GeneralName } from '../certificates/fields.ts';
import { directoryName } from '../certificates/names.ts';

const MAX_COMPARISONS = 2 ** 18;

const HOST_NAME = /^[\w*-]+(?:\.[\w-]+)*$/;
const HOST_OF_URI = /^[a-z][a-z\d+.-]*:\/\/(?:[^/?#@\\]*@)?([^/?#:@]+)(?::\d*)?(?:[/?#]|$)/i;

/** Whether a name is in a subtree. Undefined if that cannot be told, which fails any constraint. */
type Matcher = (name: string, subtree: string) => boolean | undefined;

/** A leading dot means any host below the domain. Without one, the subtree is that host alone. */
const hostWithin: Matcher = (host, subtree) => {
  if (!HOST_NAME.test(host)) return undefined;
  if (subtree === '') return true;
  const name = host.toLowerCase();
  const base = subtree.toLowerCase();
  return base.startsWith('.') ? name.endsWith(base) : name === base;
};

/** For a DNS name, a domain includes both itself and every host below it. */
const dnsNameWithin: Matcher = (name, subtree) => {
  return hostWithin(name, subtree) === true || hostWithin(name, `.${subtree}`);
};

/** The subtree is one mailbox, or else a host or a domain. */
const emailWithin: Matcher = (address, subtree) => {
  const [, mailbox, host] = /^(.+)@([^@]+)$/.exec(address) ?? [];
  if (mailbox === undefined || host === undefined) return undefined;
  const at = subtree.lastIndexOf('@');
  if (at > 0 && subtree.slice(0, at) !== mailbox) return false;
  return hostWithin(host, subtree.slice(at + 1));
};

const uriWithin: Matcher = (uri, subtree) => {
  const host = HOST_OF_URI.exec(uri)?.[1];
  if (host === undefined) return undefined;
  const isAddress = /^[\d.]+$/.test(host);
  return isAddress ? undefined : hostWithin(host, subtree);
};

/** Both are in hex. The subtree is an address and then its mask. */
const addressWithin: Matcher = (address, subtree) => {
  const isIpv4OrIpv6 = address.length === 8 || address.length === 32;
  if (!isIpv4OrIpv6) return undefined;
  if (subtree.length !== address.length * 2) return false;
  const base = BigInt(`0x${subtree.slice(0, address.length)}`);
  const mask = BigInt(`0x${subtree.slice(address.length)}`);
  return (BigInt(`0x${address}`) & mask) === (base & mask);
};

const MATCHERS: Partial<Record<GeneralName['form'], Matcher>> = {
  email: emailWithin,
  dns: dnsNameWithin,
  directory: (name, subtree) => name.startsWith(subtree),
  uri: uriWithin,
  ip: addressWithin,
};

/** The subject, any email address within it, and the alternative names. */
function namesOf({ fields: { subject, altNames } }: Certificate): GeneralName[] {
  if (subject.parts.length === 0) return altNames;
  const emails = subject.parts
    .flat()
    .filter(({ type }) => type === EMAIL_ADDRESS)
    .map(({ text = '' }): GeneralName => ({ form: 'email', value: text }));
  return [directoryName(subject), ...emails, ...altNames];
}

/** How a name compares with each subtree of its own form. */
function matchesOf({ form, value }: GeneralName, subtrees: GeneralName[]): (boolean | undefined)[] {
  return subtrees
    .filter((subtree) => subtree.form === form)
    .map((subtree) => MATCHERS[form]?.(value, subtree.value));
}

/** Whether every name of `certificate` is one that `authority` may vouch for. */
export function satisfiesNameConstraints(
  certificate: Certificate,
  authority: Certificate,
): boolean {
  const { permitted, excluded } = authority.fields;
  const names = namesOf(certificate);
  if (names.length * (permitted.length + excluded.length) > MAX_COMPARISONS) return false;
  return names.every((name) => {
    const permissions = matchesOf(name, permitted);
    const isPermitted = permissions.length === 0 || permissions.includes(true);
    return isPermitted && matchesOf(name, excluded).every((match) => match === false);
  });
}
