import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import type { Task } from './measure.ts';

/** A working folder with a throwaway RSA-2048 key. */
export class Bench {
  readonly folder: string;
  readonly node: string;
  readonly key: string;
  readonly cert: string;
  /** The build in this checkout. */
  readonly ours: Build;
  readonly #baseline: string;

  constructor(folder: string, node: string) {
    mkdirSync(folder, { recursive: true });
    this.folder = folder;
    this.node = node;
    this.key = this.path('key.pem');
    this.cert = this.path('cert.pem');
    this.ours = this.build('dist');
    this.#baseline = this.script('baseline');
    const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=Bench -days 99'.split(' ');
    const files = ['-keyout', this.key, '-out', this.cert];
    execFileSync('openssl', [...request, ...files], { stdio: 'pipe' });
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  build(dist: string): Build {
    return new Build([this.node, resolve(dist, 'cli.js')], this.key, this.cert);
  }

  /** Turns one of the benchmark's scripts into JavaScript, which Node 20 needs. */
  script(name: string): string {
    const outfile = this.path(`${name}.mjs`);
    buildSync({ entryPoints: [`bench/${name}.ts`], outfile, format: 'esm', platform: 'node' });
    return outfile;
  }

  baseline(input: string): Task {
    return { command: [this.node, this.#baseline, input] };
  }

  /** Unpacks a ZIP into a fresh folder of that name, and returns its path. */
  unpack(zip: string, name: string): string {
    const folder = this.path(name);
    rmSync(folder, { recursive: true, force: true });
    execFileSync('unzip', ['-q', zip, '-d', folder]);
    return folder;
  }
}

/** The commands of one build of packseal. */
export class Build {
  readonly #program: readonly string[];
  readonly #key: string;
  readonly #cert: string;

  constructor(program: readonly string[], key: string, cert: string) {
    this.#program = program;
    this.#key = key;
    this.#cert = cert;
  }

  sign(input: string, output: string, more: string[] = [], key = this.#key): Task {
    const identity = ['--key', key, '--cert', this.#cert];
    return {
      command: [...this.#program, 'sign', input, ...identity, '--output', output, ...more],
      before: () => rmSync(output, { recursive: true, force: true }),
    };
  }

  /** As the author and as a distributor. */
  signTwice(input: string, output: string): Task {
    const distributor = ['--distributor-key', this.#key, '--distributor-cert', this.#cert];
    return this.sign(input, output, distributor);
  }

  /** It fails unless the package is valid, so measuring it also checks what it is given. */
  verify(input: string): Task {
    return { command: [...this.#program, 'verify', input, '--trust', this.#cert] };
  }
}
