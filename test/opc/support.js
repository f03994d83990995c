// What the tests of Open Packaging share: two signers, and edits to a package's lists.
import { authority, issue } from '../support/keys.js';
import { readZip } from '../support/zip.js';

export const ca = authority();
export const author = issue('Author', { issuer: ca });
export const store = issue('Store', { issuer: ca });
export const both = { distributorKey: store.key, distributorCert: store.chain };

export const TYPES = '[Content_Types].xml';

export function addRelationship(type, target, more = '') {
  const added = `<Relationship Id="added" Type="${type}" Target="${target}" ${more}/>`;
  return (xml) => xml.replace('</Relationships>', `${added}$&`);
}

/** `name` is an extension, or with a leading slash a part name. */
export function addType(name, type) {
  const start = name.startsWith('/') ? 'Override PartName' : 'Default Extension';
  return (xml) => xml.replace('</Types>', `<${start}="${name}" ContentType="${type}"/>$&`);
}

/** The files of a package with the same kinds of change that `editZip` takes. */
export function changed(files, changes) {
  const result = { ...files };
  for (const [name, change] of Object.entries(changes)) {
    result[name] = typeof change === 'function' ? change(files[name]) : change;
  }
  return result;
}

export function nameIn(path, pattern) {
  return Object.keys(readZip(path)).find((name) => pattern.test(name));
}

/** The status, then each problem's code. */
export function summary({ pkg, problems }) {
  return [pkg.status, ...new Set(problems.map(({ code }) => code))];
}
