// Markup that XML Signature allows in a signature file, but that Tizen's validator rejects.
import type { Code } from '../../../core/codes/index.ts';
import { warning } from '../../../core/errors.ts';
import type { Problem } from '../../../core/report.ts';
import { select, textOf } from '../../../xml/tree.ts';
import { DS } from '../../../xmldsig/algorithms.ts';
import type { Signature } from '../../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../../xmldsig/signature-check.ts';

/** A parser turns a literal carriage return into a line feed, so one that is left was `&#13;`. */
function hasCarriageReturn({ value, keyInfo }: Signature): boolean {
  const certificates = keyInfo ? select(keyInfo, DS, 'X509Data', 'X509Certificate') : [];
  return [value, ...certificates].some((element) => textOf(element).includes('\r'));
}

export function checkMarkup(signature: Signature, check: SignatureCheck): Problem[] {
  const { file, material, timestamps } = check;
  const problems: Problem[] = [];
  const warn = (code: Code, fault: string): void => {
    problems.push(warning(code, `${file} ${fault}. Sign the package again with packseal.`, file));
  };
  if (hasCarriageReturn(signature)) {
    warn('tizen-base64', 'has &#13; inside base64, which a device refuses');
  }
  // A widget signature signs one Object, so any further one is unsigned. A timestamp is in one.
  if (timestamps.length > 0) {
    warn('tizen-timestamp', 'has a timestamp, which a Tizen device rejects');
  } else if (signature.objects.length > 1) {
    warn('tizen-unsigned-object', 'has an unsigned Object, which a Tizen device rejects');
  }
  if (material.crls.length + material.ocsp.length > 0) {
    warn(
      'tizen-revocation-data',
      'carries revocation data. A Tizen device rejects a signature with a CRL, ' +
        'and has no use for an OCSP response',
    );
  }
  return problems;
}
