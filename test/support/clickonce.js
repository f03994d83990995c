// A ClickOnce publish folder as Visual Studio lays it out, not yet signed.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from './paths.js';

export const VERSION = 'Application Files/App_1_0_0_1';
export const DEPLOYMENT = 'App.application';
export const APPLICATION = `${VERSION}/App.exe.manifest`;

const PAYLOAD = {
  'App.exe': 'MZ\0the program',
  'lib/My Tool.dll': 'MZ\0a library',
  'App.exe.config': '<configuration>\r\n</configuration>\r\n',
};

const IDENTITY =
  'version="1.0.0.1" publicKeyToken="0000000000000000" language="neutral" ' +
  'processorArchitecture="msil"';
const APPLICATION_IDENTITY = `name="App.exe" ${IDENTITY} type="win32"`;

const manifest = (body) =>
  `\ufeff<?xml version="1.0" encoding="utf-8"?>
<asmv1:assembly manifestVersion="1.0" xmlns:asmv1="urn:schemas-microsoft-com:asm.v1"
  xmlns="urn:schemas-microsoft-com:asm.v2" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#">
${body}
</asmv1:assembly>`.replaceAll('\n', '\r\n');

const hash = (content) => `<hash>
      <dsig:Transforms>
        <dsig:Transform Algorithm="urn:schemas-microsoft-com:HashTransforms.Identity" />
      </dsig:Transforms>
      <dsig:DigestMethod Algorithm="http://www.w3.org/2000/09/xmldsig#sha1" />
      <dsig:DigestValue>${createHash('sha1').update(content).digest('base64')}</dsig:DigestValue>
    </hash>`;

const place = (path, content) =>
  `"${path.replaceAll('/', '\\')}" size="${Buffer.byteLength(content)}"`;

const assembly = (path, content, identity) => `  <dependency>
    <dependentAssembly dependencyType="install" codebase=${place(path, content)}>
    <assemblyIdentity ${identity} />
    ${hash(content)}
    </dependentAssembly>
  </dependency>`;

function listing([path, content]) {
  if (/\.(exe|dll)$/.test(path)) return assembly(path, content, 'name="App" version="1.0.0.0"');
  return `  <file name=${place(path, content)}>\n    ${hash(content)}\n  </file>`;
}

const applicationManifest = (files) =>
  manifest(`  <asmv1:assemblyIdentity ${APPLICATION_IDENTITY} />
  <application />
  <entryPoint>
    <!-- Visual Studio's manifests have comments. -->
    <commandLine file="App.exe" parameters="" />
  </entryPoint>
  <dependency>
    <dependentAssembly dependencyType="preRequisite" allowDelayedBinding="true">
      <assemblyIdentity name="Microsoft.Windows.CommonLanguageRuntime" version="4.0.30319.0" />
    </dependentAssembly>
  </dependency>
${Object.entries(files).map(listing).join('\n')}`);

const deploymentManifest = (application, mapped) =>
  manifest(`  <assemblyIdentity name="App.application" ${IDENTITY}
    xmlns="urn:schemas-microsoft-com:asm.v1" />
  <deployment install="true" mapFileExtensions="${mapped}">
    <deploymentProvider codebase="https://example.org/App.application" />
  </deployment>
${assembly(APPLICATION, application, APPLICATION_IDENTITY)}`);

/**
 * `files` are those that the application manifest lists, and `others` any more, from the folder's
 * top. Returns the `folder`, the paths `deployment` and `application`, and `at` for any other path.
 */
export function publishFolder({ files = PAYLOAD, others = {}, mapped = true } = {}) {
  const folder = join(scratch(), 'publish');
  const at = (name) => join(folder, name);
  const application = applicationManifest(files);
  const deployment = deploymentManifest(application, mapped);
  const suffix = mapped ? '.deploy' : '';
  const all = [
    ...Object.entries(files).map(([path, content]) => [`${VERSION}/${path}${suffix}`, content]),
    [APPLICATION, application],
    [DEPLOYMENT, deployment],
    [`${VERSION}/${DEPLOYMENT}`, deployment],
    ...Object.entries(others),
  ];
  for (const [name, content] of all) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  return { folder, at, deployment: at(DEPLOYMENT), application: at(APPLICATION) };
}

/** Every file under a folder, as text that keeps each byte. */
export function snapshot(folder) {
  const names = readdirSync(folder, { recursive: true }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name, readFileSync(join(folder, name), 'latin1')]),
  );
}

/** Changes a text file, and fails if `from` is not in it. */
export function editText(path, from, to) {
  const before = readFileSync(path, 'utf8');
  const after = before.replace(from, to);
  if (after === before) throw new Error(`${from} is not in ${path}`);
  writeFileSync(path, after);
}
