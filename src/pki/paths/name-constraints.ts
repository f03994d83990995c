// RFC 5280 4.2.1.10.
import type { Certificate } from '../certificates/certificate.ts';
import { EMAIL_ADDRESS, textOf } from '../certificates/distinguished-name.ts';
import { NAME_FORM, type GeneralName } from '../certificates/extensions.ts';

const MAX_COMPARISONS = 2 ** 18;

/** Whether a name is in a subtree. Undefined when that cannot be told, which fails either kind of constraint. */
type Matcher = (name: string, subtree: string) => boolean | undefined;

const isHostName = (text: string): boolean => /^[\w*-]+(?:\.[\w-]+)*$/.test(text);

/** A leading dot means any host below the domain; otherwise that host alone. */
const hostWithin: Matcher = (host, subtree) => {
  if (!isHostName(host)) return undefined;
  const [name, base] = [host.toLowerCase(), subtree.toLowerCase()];
  return base === '' || (base.startsWith('.') ? name.endsWith(base) : name === base);
};

const emailWithin: Matcher = (address, subtree) => {
  const [, local, host] = /^(.+)@([^@]+)$/.exec(address) ?? [];
  if (local === undefined || host === undefined) return undefined;
  const at = subtree.lastIndexOf('@');
  return (at <= 0 || subtree.slice(0, at) === local) && hostWithin(host, subtree.slice(at + 1));
};

const uriWithin: Matcher = (uri, subtree) => {
  const host = /^[a-z][a-z\d+.-]*:\/\/(?:[^/?#@\\]*@)?([^/?#:@]+)(?::\d*)?(?:[/?#]|$)/i.exec(
    uri,
  )?.[1];
  return host === undefined || /^[\d.]+$/.test(host) ? undefined : hostWithin(host, subtree);
};

/** Both are hex; the subtree is an address and then its mask. */
const addressWithin: Matcher = (address, subtree) => {
  if (address.length !== 8 && address.length !== 32) return undefined;
  if (subtree.length !== address.length * 2) return false;
  const [base, mask] = [subtree.slice(0, address.length), subtree.slice(address.length)];
  return ((BigInt(`0x${address}`) ^ BigInt(`0x${base}`)) & BigInt(`0x${mask}`)) === 0n;
};

const MATCHERS: Partial<Record<number, Matcher>> = {
  [NAME_FORM.email]: emailWithin,
  [NAME_FORM.dns]: (name, subtree) =>
    hostWithin(name, subtree) === true || hostWithin(name, `.${subtree}`),
  [NAME_FORM.directory]: (name, subtree) => name.startsWith(subtree),
  [NAME_FORM.uri]: uriWithin,
  [NAME_FORM.ip]: addressWithin,
};

function namesOf({ fields: { subject, altNames } }: Certificate): GeneralName[] {
  const emails = subject.parts.flat().filter(({ type }) => type === EMAIL_ADDRESS);
  return [
    ...(subject.parts.length > 0 ? [{ form: NAME_FORM.directory, value: subject.key }] : []),
    ...emails.map(({ value }) => ({ form: NAME_FORM.email, value: textOf(value) ?? '' })),
    ...altNames,
  ];
}

/** Whether every name of `certificate` is one that `authority` may vouch for. */
export function satisfiesNameConstraints(
  certificate: Certificate,
  authority: Certificate,
): boolean {
  const { permitted, excluded } = authority.fields;
  const names = namesOf(certificate);
  if (names.length * (permitted.length + excluded.length) > MAX_COMPARISONS) return false;
  return names.every(({ form, value }) => {
    const matches = (subtrees: GeneralName[]): (boolean | undefined)[] =>
      subtrees
        .filter((subtree) => subtree.form === form)
        .map((subtree) => MATCHERS[form]?.(value, subtree.value));
    const allowed = matches(permitted);
    return (
      (allowed.length === 0 || allowed.includes(true)) &&
      matches(excluded).every((match) => match === false)
    );
  });
}
