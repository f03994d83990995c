// Follows a manifest's references to the files that make up one version of an application.
import { basename, posix, resolve } from 'node:path';
import { attempt, ContentError } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import type { PublishFolder } from './folder.ts';
import {
  type Deployment,
  type Listing,
  type Manifest,
  notAManifest,
  parseManifest,
} from './manifest.ts';
import { modulesOf } from './modules.ts';
import { DEPLOYMENT_EXTENSIONS } from './signs.ts';
import { MAPPED_SUFFIX } from './vocabulary.ts';

/** Programs that Visual Studio puts beside the deployment manifest. No manifest lists them. */
const BOOTSTRAPPERS = ['setup.exe', 'Launcher.exe'];

function missing(target: string, lister: string, hint: string): ContentError {
  const file = posix.join(posix.dirname(lister), target);
  const message = `${lister} lists ${file}, which is not in the folder. ${hint}`;
  return new ContentError('file-missing', message, { file });
}

const GET_IT_ALL = 'Get the whole publish folder, or publish the application again.';

/** The manifest that the user gave, and all that it leads to. Faults are thrown as ContentError. */
export class Publication {
  readonly folder: PublishFolder;
  readonly given: Manifest;
  readonly limits: Limits;
  #application: Manifest | undefined;
  #listed: Map<string, string> | undefined;
  #modules: string[] | undefined;

  constructor(folder: PublishFolder, path: string, limits: Limits) {
    this.folder = folder;
    this.limits = limits;
    this.given = this.#parse(basename(path));
    const isNamedAsDeployment = DEPLOYMENT_EXTENSIONS.includes(extensionOf(path));
    if (isNamedAsDeployment && !this.given.deployment) {
      throw notAManifest(this.given.name, 'it is named as a deployment manifest, but is not one');
    }
  }

  #parse(name: string): Manifest {
    return parseManifest(this.folder.read(name), name, this.limits);
  }

  /**
   * Whether the given manifest is the copy that Visual Studio keeps in a version's own folder. Its
   * path to the application manifest is written for the top of the publish folder.
   */
  get isArchivedCopy(): boolean {
    const target = this.given.deployment?.listing.target;
    if (target === undefined || this.folder.locate(target, this.given.name)) return false;
    const here = resolve(this.folder.path).replaceAll('\\', '/').toLowerCase();
    return here.endsWith(`/${posix.dirname(target).toLowerCase()}`);
  }

  /** The application manifest, which may be the given one itself. */
  get application(): Manifest {
    const { deployment } = this.given;
    if (!deployment) return this.given;
    this.#application ??= this.#parse(this.locateApplication(deployment));
    if (this.#application.deployment) {
      throw notAManifest(this.given.name, `${this.#application.name} is no application manifest`);
    }
    return this.#application;
  }

  locateApplication({ listing }: Deployment): string {
    const target = this.isArchivedCopy ? posix.basename(listing.target) : listing.target;
    const name = this.folder.locate(target, this.given.name);
    if (name === undefined) throw missing(target, this.given.name, GET_IT_ALL);
    return name;
  }

  /** The name on disk of a file that the application manifest lists. */
  locateFile({ target }: Listing): string {
    const lister = this.application.name;
    const plain = this.folder.locate(target, lister);
    const mapped = this.folder.locate(target + MAPPED_SUFFIX, lister);
    const { deployment } = this.given;

    // Only the deployment manifest says which of the two names ClickOnce will ask for.
    if (!deployment) {
      const found = plain ?? mapped;
      if (found === undefined) throw missing(target, lister, GET_IT_ALL);
      if (plain === undefined || mapped === undefined) return found;
      const message =
        `${lister} may mean either ${plain} or ${mapped}. ` +
        'Name the deployment manifest instead, or remove one of them.';
      throw new ContentError('bad-reference', message, { file: lister });
    }

    const found = deployment.mapsExtensions ? mapped : plain;
    if (found !== undefined) return found;
    const other = plain ?? mapped;
    const hint = `${other ?? ''} is, but mapFileExtensions asks for the other name. Rename it.`;
    const suffix = deployment.mapsExtensions ? MAPPED_SUFFIX : '';
    throw missing(target + suffix, lister, other === undefined ? GET_IT_ALL : hint);
  }

  /** Each listed file by its name on disk, with the path that it is installed under. */
  listedFiles(): ReadonlyMap<string, string> {
    const { listings } = this.application;
    this.#listed ??= new Map(listings.map((listing) => [this.locateFile(listing), listing.target]));
    return this.#listed;
  }

  /** The files that a listed assembly vouches for, though the manifest does not list them. */
  modules(): readonly string[] {
    this.#modules ??= modulesOf(this.listedFiles().keys(), this.folder);
    return this.#modules;
  }

  bootstrappers(): string[] {
    if (!this.given.deployment) return [];
    return BOOTSTRAPPERS.flatMap((name) => this.folder.locate(name, this.given.name) ?? []);
  }

  /** The copy of the given deployment manifest in the version's folder, if there is one. */
  archivedCopy(): string | undefined {
    const name = this.folder.locate(this.given.name, this.application.name);
    if (name === undefined || name === this.given.name) return undefined;
    return this.#listsSameApplication(name) ? name : undefined;
  }

  /** Other deployment manifests beside the given one, for the same application manifest. */
  siblings(): string[] {
    if (!this.given.deployment) return [];
    return this.folder
      .childrenOf('')
      .filter((name) => name !== this.given.name)
      .filter((name) => DEPLOYMENT_EXTENSIONS.includes(extensionOf(name)))
      .filter((name) => this.#listsSameApplication(name));
  }

  /** A file that is not a sound manifest in this folder is none of our business. */
  #listsSameApplication(name: string): boolean {
    const listed = attempt([], () => {
      if (this.folder.locate(name, this.given.name) === undefined) return undefined;
      const target = this.#parse(name).deployment?.listing.target;
      return target && this.folder.locate(target, this.given.name);
    });
    return listed === this.application.name;
  }
}

function extensionOf(path: string): string {
  return posix.extname(path).toLowerCase();
}
