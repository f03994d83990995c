// A key file. Neither its name nor its content goes into the workflow.
import { inputOf, read, secret, settingOf, type Key, type StoreSetup } from '../setup.ts';
import type { Mapping } from '../yaml.ts';

const WITH_CERTIFICATES = /\.(p12|pfx)$/i;

export function setUpLocal(keys: Key[]): StoreSetup {
  const inputs: Mapping = {};
  const settings = [];
  for (const key of keys) {
    const content = secret(settingOf(key, 'KEY'), `the ${key.role}'s key file, in base64`);
    const password = secret(settingOf(key, 'KEY_PASSWORD'), 'its password, if it has one');
    inputs[inputOf(key, 'key')] = read(content);
    inputs[inputOf(key, 'key-password')] = read(password);
    settings.push(content, password);
  }
  inputs['allow-local-key'] = true;
  const certified = keys.filter(({ uri }) => WITH_CERTIFICATES.test(uri));
  return { usesOidc: false, inputs, certified, settings, instructions: [] };
}
