import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { type Database, openDatabase } from '../../db/database.ts';
import { type ImageRow, Images } from '../../db/images.ts';
import { type ResultRow, Results } from '../../db/results.ts';
import { type SetRow, Sets } from '../../db/sets.ts';
import { View } from '../../db/view.ts';
import { CoalignError, inputError } from '../../native-worker/api/errors.ts';
import { pageName } from '../../native-worker/api/pages.ts';
import { Scratch } from './scratch.ts';

export const PROJECT_EXTENSION = '.coalign';
const DATABASE = 'project.sqlite';
/** An empty file to double-click, since Windows and Linux open no folder as a document. */
const HANDLE = 'Open.coalign-project';

/** The folder of the project that `path` names, whether as the folder or as a file that stands for it. */
export function projectFolder(path: string): string | undefined {
  const folder = [DATABASE, HANDLE].includes(basename(path)) ? dirname(path) : path;
  return [folder, folder + PROJECT_EXTENSION].find((candidate) => existsSync(join(candidate, DATABASE)));
}

export const projectName = (folder: string): string => basename(folder, PROJECT_EXTENSION);

/** An open project: a folder holding a database, the tools' files and a cache. Every change is saved as it is made. */
export class Project {
  readonly db: Database;
  readonly sets: Sets;
  readonly images: Images;
  readonly results: Results;
  readonly view: View;

  private constructor(readonly folder: string) {
    this.db = openDatabase(this.file(DATABASE));
    this.sets = new Sets(this.db);
    this.images = new Images(this.db);
    this.results = new Results(this.db);
    this.view = new View(this.db);
  }

  /** Adds the extension if `path` lacks it. */
  static create(path: string): Project {
    const folder = resolve(path).endsWith(PROJECT_EXTENSION) ? resolve(path) : resolve(path) + PROJECT_EXTENSION;
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw new CoalignError('output', `${folder}: can't be created (${(error as NodeJS.ErrnoException).code})`);
    }
    if (readdirSync(folder).length > 0) throw new CoalignError('output', `${folder}: already exists`);
    const project = new Project(realpathSync(folder));
    writeFileSync(project.file(HANDLE), '');
    return project;
  }

  static open(path: string): Project {
    const folder = projectFolder(resolve(path));
    if (!folder) throw inputError(path, existsSync(path) ? 'not a Coalign project' : 'no such project');
    return new Project(realpathSync(folder));
  }

  get name(): string {
    return projectName(this.folder);
  }

  set(id: number): SetRow {
    const set = this.sets.all().find((row) => row.id === id);
    if (!set) throw new CoalignError('usage', 'That set is no longer in the project.');
    return set;
  }

  image(id: number): ImageRow {
    const image = this.images.find(id);
    if (!image) throw new CoalignError('usage', 'That photograph is no longer in the project.');
    return image;
  }

  result(id: number): ResultRow {
    const result = this.results.find(id);
    if (!result) throw new CoalignError('usage', `The project has no result ${id}.`);
    return result;
  }

  /** Where the original is. Nothing may write to it. */
  fileOf({ path }: Pick<ImageRow, 'path'>): string {
    return resolve(this.folder, path);
  }

  /** What the engine knows the photograph as: its file, or a page of it. */
  originalOf(image: Pick<ImageRow, 'path' | 'page'>): string {
    return pageName(this.fileOf(image), image.page);
  }

  isMissing(image: Pick<ImageRow, 'path'>): boolean {
    try {
      return !statSync(this.fileOf(image), { throwIfNoEntry: false })?.isFile();
    } catch {
      return true;
    }
  }

  /** How the project names a file: relative to its folder, unless it is on another drive. */
  storedPath(file: string): string {
    return relative(this.folder, file).split(sep).join('/');
  }

  /** A path inside the project's folder, whatever a project from someone else may have stored or linked to. */
  file(...parts: string[]): string {
    const path = join(this.folder, ...parts);
    if (!path.startsWith(this.folder + sep)) throw inputError(this.folder, 'names a file outside itself');
    for (let part = path; part !== this.folder; part = dirname(part)) {
      if (lstatSync(part, { throwIfNoEntry: false })?.isSymbolicLink())
        throw inputError(part, 'it is a link, which a project must not hold');
    }
    return path;
  }

  /** For an operation's `out`: `using scratch = project.scratch()`. */
  scratch(): Scratch {
    return new Scratch(this.file('cache'));
  }

  transaction<T>(work: () => T): T {
    return this.db.transaction(work).immediate();
  }

  [Symbol.dispose](): void {
    this.db.close();
  }
}
