import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import type { Task } from './measure.ts';

/** A working folder with a throwaway RSA-2048 key, and the commands that every part of the benchmark runs. */
export class Bench {
  readonly folder: string;
  readonly node: string;
  readonly key: string;
  readonly cert: string;

  constructor(folder: string, node: string) {
    this.folder = folder;
    this.node = node;
    [this.key, this.cert] = [this.path('key.pem'), this.path('cert.pem')];
    mkdirSync(folder, { recursive: true });
    const request = [
      'req',
      '-x509',
      '-newkey',
      'rsa:2048',
      '-nodes',
      '-subj',
      '/CN=Bench',
      '-days',
      '99',
    ];
    execFileSync('openssl', [...request, '-keyout', this.key, '-out', this.cert], {
      stdio: 'pipe',
    });
    buildSync({
      entryPoints: ['bench/baseline.ts'],
      outfile: this.path('baseline.mjs'),
      format: 'esm',
      platform: 'node',
    });
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  baseline(input: string): Task {
    return { command: [this.node, this.path('baseline.mjs'), input] };
  }

  packseal(...args: string[]): string[] {
    return [this.node, resolve('dist/cli.js'), ...args];
  }

  sign(input: string, output: string, ...args: string[]): Task {
    const command = this.packseal(
      'sign',
      input,
      '--key',
      this.key,
      '--cert',
      this.cert,
      '--output',
      output,
      ...args,
    );
    return { command, before: () => rmSync(output, { force: true }) };
  }

  get asDistributorToo(): string[] {
    return ['--distributor-key', this.key, '--distributor-cert', this.cert];
  }

  /** Fails unless the package is valid, so measuring it also checks the output that it is given. */
  verify(input: string): Task {
    return { command: this.packseal('verify', input, '--trust', this.cert) };
  }
}
