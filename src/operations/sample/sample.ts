// The small widget and the throwaway keys that the demo works with.
import { generateKeyPairSync } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError, usage } from '../../core/errors.ts';

const CONFIGURATION = `\
<widget xmlns="http://www.w3.org/ns/widgets" id="http://example.org/demo" version="1.0.0">
  <name>Demo</name>
  <content src="index.html"/>
</widget>
`;

const APP = {
  'app/config.xml': CONFIGURATION,
  'app/index.html': '<!doctype html>\n<title>Demo</title>\n<script src="js/main.js"></script>\n',
  'app/js/main.js': "document.title = 'Signed with packseal';\n",
};

/** Writes the widget's files into `app` of a new or empty folder, and returns that folder. */
export function writeSample(chosen: string | undefined): string {
  const folder = chosen ?? mkdtempSync(join(tmpdir(), 'packseal-demo-'));
  try {
    mkdirSync(folder, { recursive: true });
    if (readdirSync(folder).length > 0) {
      throw usage(
        `${folder} is not empty, and the demo overwrites nothing. Name a new folder, or none.`,
      );
    }
    for (const [name, content] of Object.entries(APP)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return folder;
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

export function writeThrowawayKey(path: string): void {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  writeFileSync(path, privateKey.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600 });
}
