// What Visual Studio, the Hardware Lab Kit, Power BI and Office ask for beyond the standard.
import { createHash } from 'node:crypto';
import type { HashName } from '../../core/algorithms.ts';
import { PacksealError, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { allowsPurpose } from '../../pki/certificates/usage.ts';
import type { Identity } from '../../pki/signing/identity.ts';
import { glance } from '../../xml/encoding.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { SignatureWriter } from '../../xmldsig/writer.ts';
import { isMacroType, kindOf } from './office/kinds.ts';
import type { OpcPackage } from './package/package.ts';
import { fileOf } from './part-names.ts';
import type { Preset } from './presets.ts';

export function checkIdentity({ keyType, certificate }: Identity, preset: Preset): void {
  if (preset.rsaOnly && keyType !== 'rsa') {
    const message = `${preset.rsaOnly} refuses ECDSA signatures. Sign with an RSA key.`;
    throw new PacksealError('key-refused-by-consumer', message);
  }
  if (preset.forVisualStudio && !allowsPurpose(certificate, 'code-signing')) {
    throw new PacksealError(
      'key-refused-by-consumer',
      `The certificate ${certificate.subject} is not for code signing, ` +
        'so Visual Studio would refuse it. Use a code-signing certificate.',
    );
  }
}

function hashWarnings(preset: Preset, hashes: Iterable<HashName>, file: string): Problem[] {
  const other = [...hashes].find((hash) => hash !== 'sha256');
  if (!preset.forVisualStudio || !other) return [];
  const message =
    `The signature uses ${other.replace('sha', 'SHA-')}, and Visual Studio calls any hash but ` +
    `SHA-256 invalid. Sign with ${option('hash', 'sha256')} and a key that allows it.`;
  return [warning('hash-refused-by-consumer', message, file)];
}

/** About a signature that has just been made. */
export function writtenWarnings(preset: Preset, writer: SignatureWriter, file: string): Problem[] {
  const problems = hashWarnings(preset, [writer.style.hash], file);
  if (preset.forVisualStudio && !writer.signatory.timestamp) {
    const message =
      'The signature has no timestamp, so Visual Studio will call it invalid once the ' +
      `certificate expires. Name a timestamp server with ${option('timestamp')}.`;
    problems.push(warning('no-timestamp', message, file));
  }
  return problems;
}

/** About a signature that has been read. */
export function examinedWarnings(preset: Preset, check: SignatureCheck): Problem[] {
  const { file, method } = check;
  if (!method) return [];
  const problems = hashWarnings(preset, [...check.hashes, method.hash ?? 'sha256'], file);
  if (preset.rsaOnly && method.keyType === 'ecdsa') {
    const message = `${file} uses ECDSA. ${preset.rsaOnly} refuses that. Sign with an RSA key.`;
    problems.push(warning('key-refused-by-consumer', message, file));
  }
  return problems;
}

/** Office decides whether to run macros by a signature inside their project, not by the file's. */
export function macroWarnings(pkg: OpcPackage): Problem[] {
  const hasOwnSignature = (part: string): boolean => {
    return pkg.relationshipsFrom(part).some((to) => kindOf(to).startsWith('vbaprojectsignature'));
  };
  const unsigned = pkg.partNames.find((part) => {
    return isMacroType(pkg.types.typeOf(part)) && !hasOwnSignature(part);
  });
  if (unsigned === undefined) return [];
  const message =
    `The macros in ${fileOf(unsigned)} are covered as content, but stay unsigned for Office's ` +
    'macro security. If they must run, sign the VBA project first, in Office or with SignTool.';
  return [warning('macros-unsigned', message, fileOf(unsigned))];
}

/** The form in which Power BI's registry setting names a signer. */
export function thumbprintFor(preset: Preset, signer: Certificate | undefined): string | undefined {
  if (!preset.trustsByThumbprint || !signer) return undefined;
  return createHash('sha1').update(signer.der).digest('hex').toUpperCase();
}

const TARGETS_VS_CODE = /Id\s*=\s*["']Microsoft\.VisualStudio\.Code["']/;

/** VS Code shares the file extension, but checks a signature that its marketplace makes. */
export function vsCodeExtension(pkg: OpcPackage): PacksealError | undefined {
  const manifest = pkg.parts.find('/extension.vsixmanifest');
  const targetsCode = manifest && TARGETS_VS_CODE.test(glance(pkg.parts.read(manifest)));
  if (!targetsCode && !pkg.parts.find('/extension/package.json')) return undefined;
  return new PacksealError(
    'vs-code-extension',
    'This is a VS Code extension, and VS Code uses another scheme: its marketplace signs what ' +
      `you publish. To vouch for the file yourself, sign it with ${option('detached')}.`,
  );
}
