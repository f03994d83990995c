// What is sound by the specification but fails on a Tizen device or in Samsung's store. All of it is warnings.
import { basename } from 'node:path';
import { isoSeconds } from '../../core/clock.ts';
import { warning } from '../../core/errors.ts';
import { type Problem, type Role, ROLES } from '../../core/report.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { describeKey } from '../../pki/certificates/keys.ts';
import { findAll, textOf } from '../../xml/tree.ts';
import type { Signature } from '../../xmldsig/signature.ts';

const DEVICE_ID = /^URN:tizen:deviceid=(.+)$/i;
const SDK_ISSUER =
  /(^|,\s*)CN=Tizen (Developers|(Public|Partner|Partner-Manufacturer|Platform) Distributor) CA(,|$)/;

export function deviceIdsOf(certificate: Certificate): string[] {
  return certificate.uris.flatMap((uri) => DEVICE_ID.exec(uri)?.[1] ?? []);
}

export function packageWarnings(path: string, roles: readonly Role[]): Problem[] {
  const problems: Problem[] = [];
  const remedies = {
    author: 'Sign it, then countersign it',
    distributor: 'Countersign it, or sign with --distributor-key',
  };
  for (const role of ROLES) {
    if (roles.includes(role)) continue;
    problems.push(
      warning(
        'tizen-signature-missing',
        `It has no ${role} signature, and a device needs both an author's and a distributor's. ${remedies[role]}.`,
      ),
    );
  }
  if (basename(path).includes(' ')) {
    problems.push(
      warning(
        'tizen-file-name',
        `The name ${basename(path)} has a space, which can fail the install. Rename the package.`,
      ),
    );
  }
  return problems;
}

export function certificateWarnings(
  file: string,
  signer: Certificate,
  carried: readonly Certificate[],
  now: Date,
): Problem[] {
  const problems: Problem[] = [];
  const warn = (text: string): void =>
    void problems.push(warning('tizen-certificate', `${file} ${text}.`, file));
  const chain = orderChain(signer, [...carried]);
  if (chain.length === 1 && !signer.selfSigned)
    warn(
      "carries no issuer's certificate, and a device refuses a missing intermediate. Sign with the whole chain in --cert",
    );
  for (const stranger of carried.filter(({ der }) => !chain.some((link) => link.der.equals(der)))) {
    warn(
      `carries the unrelated certificate ${stranger.subject}, which a device refuses. Sign the package again`,
    );
  }
  for (const { subject, notBefore, notAfter } of chain) {
    if (now > notAfter)
      warn(
        `relies on ${subject}, which expired on ${isoSeconds(notAfter)}, so a TV refuses it. Renew it on the same key`,
      );
    if (now < notBefore)
      warn(
        `relies on ${subject}, which a TV refuses until ${isoSeconds(notBefore)}. Wait, or check the clocks`,
      );
  }
  if (SDK_ISSUER.test(signer.issuer))
    warn(
      "uses a placeholder certificate of the Tizen SDK, which Samsung's store refuses. Get one from Samsung",
    );
  const key = describeKey(signer.publicKey);
  if (key.startsWith('ECDSA') && !key.endsWith('P-256'))
    warn(`uses ${key}, which devices are not known to accept. Prefer RSA-2048`);
  return problems;
}

export function timestampWarning(file: string): Problem {
  return warning(
    'tizen-timestamp',
    `${file} has a timestamp, and Tizen devices are untested with one. Try an install before you release.`,
    file,
  );
}

/** A parser turns a literal carriage return into a line feed, so one that is left was written as `&#13;`. */
export function base64Warnings({ file, value, keyInfo }: Signature): Problem[] {
  const elements = [
    value,
    ...(keyInfo ? findAll(keyInfo, ({ local }) => local === 'X509Certificate') : []),
  ];
  if (!elements.some((element) => textOf(element).includes('\r'))) return [];
  return [
    warning(
      'tizen-base64',
      `${file} has &#13; inside base64, which a device refuses. Sign the package again with packseal.`,
      file,
    ),
  ];
}
