import { PacksealError } from '../../core/errors.ts';

const NAME =
  /^(?<scheme>hashivault|openbao):\/\/(?<name>\w(?:[\w.-]*\w)?)(?:\/v?(?<version>[1-9]\d{0,8}))?$/i;

export interface TransitName {
  product: 'Vault' | 'OpenBao';
  name: string;
  version: number | undefined;
}

/** Reads cosign's spelling, to which a version may be added. */
export function parseName(key: string, label: string): TransitName {
  const { scheme, name, version } = NAME.exec(key)?.groups ?? {};
  if (scheme && name) {
    const product = scheme.toLowerCase() === 'openbao' ? 'OpenBao' : 'Vault';
    return { product, name, version: version ? Number(version) : undefined };
  }
  throw new PacksealError(
    'key-name-invalid',
    `${label} is not a transit key. Use hashivault://KEY[/VERSION] or openbao://KEY[/VERSION]. ` +
      'The server goes in VAULT_ADDR, and the mount in TRANSIT_SECRET_ENGINE_PATH.',
  );
}
