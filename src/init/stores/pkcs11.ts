import { usage } from '../../core/errors.ts';
import {
  inputOf,
  read,
  secret,
  settingOf,
  type Identity,
  type Key,
  type StoreSetup,
} from '../setup.ts';
import type { Mapping } from '../yaml.ts';

const LABELS = ['self-hosted', 'hsm'];

function refusePin({ uri, label }: Key): void {
  if (!/pin-value=/i.test(uri)) return;
  throw usage(
    `${label} has a pin-value, which must not be committed. Drop it: the workflow takes the PIN ` +
      'from a secret.',
  );
}

export function setUpPkcs11(keys: Key[], { repository, workflow }: Identity): StoreSetup {
  keys.forEach(refusePin);
  const inputs: Mapping = {};
  const settings = [];
  for (const key of keys.filter(({ uri }) => !/pin-source=/i.test(uri))) {
    const pin = secret(settingOf(key, 'PIN'), `the PIN of the ${key.role}'s token`);
    inputs[inputOf(key, 'pin')] = read(pin);
    settings.push(pin);
  }
  const text =
    'A token knows nothing of GitHub, so the runner must be what is guarded. Give the runner ' +
    'that ' +
    'has the token the label `hsm`, and put it in a runner group that only ' +
    `\`${repository}/.github/workflows/${workflow}\` may use.`;
  return {
    usesOidc: false,
    runner: LABELS,
    inputs,
    certified: keys,
    settings,
    instructions: [{ text }],
  };
}
