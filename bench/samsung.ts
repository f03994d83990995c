// Packs and signs a folder with Samsung's own library.
// Usage: node samsung.js LIBRARY FOLDER KEY CERT
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

type Project = new (
  name: string,
  folder: string,
  id: string,
) => { buildWidget(profiles: string): Promise<void> };

const [library = '', folder = '', key = '', cert = ''] = process.argv.slice(2);

function load(name: string): unknown {
  return createRequire(import.meta.url)(`${library}/lib/${name}.js`);
}

// Its profiles keep passwords through a tool that it downloads, so it is handed the key directly.
const identity = {
  privateKey: readFileSync(key, 'utf8'),
  certChain: [readFileSync(cert, 'utf8').replace(/-----.*-----/g, '')],
};
const profiles = load('profileEditor') as object;
const signer = load('packageSigner') as { prototype: object };
Object.assign(profiles, { getActiveProfile: () => 'bench' });
Object.assign(signer.prototype, {
  setProfile(this: { profileInfo: object }) {
    this.profileInfo = { author: identity, distributor1: identity };
  },
});

const App = load('projectHelper') as Project;
await new App('samsung', folder, 'bench').buildWidget('');
