// Says before the upload what a device would say after it. All that it finds are warnings.
import { basename } from 'node:path';
import { warning } from '../../../core/errors.ts';
import type { Problem } from '../../../core/report.ts';
import { option } from '../../../core/spelling.ts';
import { listSome } from '../../../core/text.ts';
import type { Certificate } from '../../../pki/certificates/certificate.ts';
import { orderChain } from '../../../pki/paths/chain.ts';
import type { XmlElement } from '../../../xml/tree.ts';
import type { Examined, Written } from '../../format.ts';
import { AUTHOR_FILE, isNumbered, numberOf } from '../names.ts';
import { authorityOf } from './authorities.ts';
import { checkCertificates, type Credentials } from './certificates.ts';
import { checkPrivileges } from './privileges.ts';

/** The only signature that grants privileges. */
const FIRST_DISTRIBUTOR = 'signature1.xml';
/** The validator reads a signature's number into a C `int`, and fails if it does not fit. */
const HIGHEST_NUMBER = 2n ** 31n - 1n;

function missingRole(role: string, remedy: string): Problem {
  const message =
    `It has no ${role} signature, and a device needs both an author's and a distributor's. ` +
    remedy;
  return warning('tizen-signature-missing', message);
}

function checkSignatureFiles(files: readonly string[]): Problem[] {
  const problems: Problem[] = [];
  const distributors = files.filter(isNumbered);
  if (!files.includes(AUTHOR_FILE)) {
    problems.push(missingRole('author', 'Sign it, then countersign it.'));
  }
  if (distributors.length === 0) {
    const remedy = `Countersign it, or sign with ${option('distributor-key')}.`;
    problems.push(missingRole('distributor', remedy));
  } else if (!distributors.includes(FIRST_DISTRIBUTOR)) {
    const message =
      `It has ${listSome(distributors)} but no ${FIRST_DISTRIBUTOR}, and a device grants ` +
      `privileges by that one alone. Countersign it with ${option('number', '1')}.`;
    problems.push(warning('tizen-signature-missing', message));
  }
  for (const file of distributors.filter((name) => numberOf(name) > HIGHEST_NUMBER)) {
    const message =
      `The number of ${file} is more than a device can read. ` +
      `Countersign with ${option('replace')}, which starts from 1.`;
    problems.push(warning('tizen-file-name', message, file));
  }
  return problems;
}

function checkFileName(name: string): Problem[] {
  if (!name.includes(' ')) return [];
  const message = `The name ${name} has a space, which can fail the install. Rename the package.`;
  return [warning('tizen-file-name', message)];
}

/** Judges one package as Tizen's installer would. */
export class Installer {
  readonly #documents: ReadonlyMap<string, XmlElement>;
  /** The certificate of the author's signature that was checked last, found or newly made. */
  #author: Certificate | undefined;

  /** `documents` are the app's config.xml and tizen-manifest.xml. */
  constructor(documents: ReadonlyMap<string, XmlElement>) {
    this.#documents = documents;
  }

  /** The warnings for a package with this path and these signature files. */
  checkPackage(path: string, files: readonly string[]): Problem[] {
    return [...checkSignatureFiles(files), ...checkFileName(basename(path))];
  }

  /** Adds its warnings to each signature. They come with the author's last. */
  checkExamined(signatures: readonly Examined[], now: Date): void {
    for (const examined of signatures.toReversed()) {
      const { check, role } = examined;
      const [signer] = check.signers;
      if (!signer) continue;
      const carried = check.material.certificates;
      const chain = orderChain(signer, carried);
      check.problems.push(...this.#check({ file: check.file, role, signer, chain, carried }, now));
    }
  }

  /** The same for new signatures, which come with the author's first. */
  checkWritten(signatures: readonly Written[], now: Date): void {
    for (const written of signatures) {
      const { file, role, writer } = written;
      const { certificate: signer, chain } = writer.signatory.identity;
      written.problems.push(...this.#check({ file, role, signer, chain, carried: chain }, now));
    }
  }

  #check(credentials: Credentials, now: Date): Problem[] {
    const { file, role, signer, chain } = credentials;
    if (role === 'author') this.#author = signer;
    const problems = checkCertificates(credentials, this.#author, now);
    const level = file === FIRST_DISTRIBUTOR ? authorityOf(chain)?.level : undefined;
    if (level) problems.push(...checkPrivileges(this.#documents, level));
    return problems;
  }
}
