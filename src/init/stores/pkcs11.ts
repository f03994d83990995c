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
    'A token knows nothing of GitHub, so its runner is what must be guarded. Put that runner in ' +
    `a runner group that only \`${repository}/.github/workflows/${workflow}\` may use. If you ` +
    "have other runners of your own, add its label to the signing job's `runs-on`.";
  return {
    usesOidc: false,
    runner: 'self-hosted',
    inputs,
    certified: keys,
    settings,
    instructions: [{ text }],
  };
}
