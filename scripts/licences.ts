import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

interface Manifest {
  name: string;
  version: string;
  license?: string;
  author?: string | { name: string };
}

const HEADING =
  'This folder bundles the packages below. ' +
  'The licences of the PKCS#11 addon are in native/source.\n';
const RULE = `\n${'='.repeat(80)}\n\n`;
const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function licenceTexts(folder: string): string[] {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.sort().map((file) => readFileSync(join(folder, file), 'utf8'));
  return texts.map((text) => text.replaceAll('\r\n', '\n').trim());
}

function statedLicence({ name, license, author }: Manifest): string {
  if (!license) throw new Error(`${name} states no licence.`);
  const holder = typeof author === 'object' ? author.name : author;
  const by = holder ? `, by ${holder}` : '';
  return `Licensed under ${license}${by}. The package ships no licence file.`;
}

function noticeOf(folder: string): { title: string; text: string } {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
  return {
    title: `${manifest.name} ${manifest.version} (${manifest.license ?? 'see below'})`,
    text: licenceTexts(folder).join('\n\n') || statedLicence(manifest),
  };
}

function bundledPackages({ outputs }: Metafile): string[] {
  const folders = Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, input]) => input.bytesInOutput > 0)
    .flatMap(([path]) => PACKAGE_FOLDER.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort();
}

/** The licence of every package that has code in the bundle. Equal texts share one copy. */
export function licencesOf(metafile: Metafile): string {
  const titlesByText = new Map<string, Set<string>>();
  for (const { title, text } of bundledPackages(metafile).map(noticeOf)) {
    const titles = titlesByText.get(text) ?? new Set<string>();
    titlesByText.set(text, titles.add(title));
  }
  const sections = [...titlesByText].map(
    ([text, titles]) => `${[...titles].join('\n')}\n\n${text}\n`,
  );
  return [HEADING, ...sections].join(RULE);
}
