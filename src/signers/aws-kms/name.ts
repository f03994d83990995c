import { PacksealError } from '../../core/errors.ts';

const KEY = String.raw`(?:mrk-)?[\da-z][\da-z-]*`;
const ALIAS = String.raw`alias/[\w:/-]+`;
const ARN = String.raw`arn:aws(?:-[a-z]+)*:kms:(?<region>[a-z\d-]+):\d+:(?:key/${KEY}|${ALIAS})`;
const NAME = new RegExp(`^(?:awskms:///|(?=arn:))(?<keyId>${ARN}|${ALIAS}|${KEY})$`, 'i');

export interface AwsKeyName {
  keyId: string;
  /** An ARN's own. The SDK would sign for its configured region even when the ARN names another. */
  region: string | undefined;
}

export function parseName(key: string, label: string): AwsKeyName {
  const { keyId, region } = NAME.exec(key)?.groups ?? {};
  if (keyId) return { keyId, region };
  throw new PacksealError(
    'key-name-invalid',
    `${label} is not an AWS KMS key. Use awskms:///KEY-ID, awskms:///alias/NAME (three slashes) ` +
      'or arn:aws:kms:REGION:ACCOUNT:key/KEY-ID. An endpoint goes in AWS_ENDPOINT_URL_KMS.',
  );
}
