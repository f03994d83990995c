// Certificates under the names of Tizen's and Samsung's CAs, with keys made for the test.
import { authority, issue } from '../support/keys.js';
import { TIZEN } from '../support/zip.js';

export const ca = authority();

/** A signer under the test CA. Its key is quick to make. */
export const signer = (name, options) => issue(name, { issuer: ca, type: 'P-256', ...options });

/** A signer under a new CA of this name. `term` holds the days `from` and `to` of both. */
export function signerUnder(caName, { term, ...options } = {}) {
  const issuer = signer(caName, { ca: true, ...term });
  return signer('Signer', { issuer, ...term, ...options });
}

export const asDistributor = ({ key, chain }) => ({ distributorKey: key, distributorCert: chain });

export const forDevices = (...duids) => {
  const names = ['packageid=', ...duids.map((duid) => `deviceid=${duid}`)];
  return { extensions: [`subjectAltName=${names.map((name) => `URI:URN:tizen:${name}`).join()}`] };
};

export const webApp = (...privileges) => {
  const elements = privileges.map((name) => `<tizen:privilege name="${name}"/>`).join('');
  return { ...TIZEN, 'config.xml': TIZEN['config.xml'].replace('/>', `>${elements}</widget>`) };
};

/** The messages of a result as one text: all of them, or those of one code. */
export const said = ({ problems }, code) =>
  problems
    .filter((problem) => code === undefined || problem.code === code)
    .map(({ message }) => message)
    .join('\n');
