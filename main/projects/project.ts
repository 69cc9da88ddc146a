import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { type Database, openDatabase } from '../../db/database.ts';
import { DamagedDatabase, explainSqlite, READ_ONLY, UnwritableDatabase } from '../../db/errors.ts';
import { type ImageRow, Images } from '../../db/images.ts';
import { openCopy } from '../../db/read-only.ts';
import { type ResultRow, Results } from '../../db/results.ts';
import { type SetRow, Sets } from '../../db/sets.ts';
import { StoredFiles } from '../../db/stored-files.ts';
import { View } from '../../db/view.ts';
import { CoalignError, inputError } from '../../native-worker/api/errors.ts';
import { pageName } from '../../native-worker/api/pages.ts';
import { attempt, explain } from '../../native-worker/io/files/file-errors.ts';
import { declarePhotographs } from '../../native-worker/io/files/known-photographs.ts';
import { DATABASE, HANDLE, pathIn } from './layout.ts';
import { Scratch } from './scratch.ts';
import { Upkeep } from './upkeep.ts';

export const PROJECT_EXTENSION = '.coalign';

/** The folder of the project that `path` names, whether as the folder or as a file that stands for it. */
export function projectFolder(path: string): string | undefined {
  const marks = [DATABASE, HANDLE];
  const folder = marks.includes(basename(path)) ? dirname(path) : path;
  return [folder, folder + PROJECT_EXTENSION].find((each) => marks.some((mark) => existsSync(join(each, mark))));
}

export function locateProject(path: string): string {
  const folder = projectFolder(resolve(path));
  if (!folder) throw inputError(path, existsSync(path) ? 'not a Coalign project' : 'no such project');
  return realpathSync(folder);
}

export const projectName = (folder: string): string => basename(folder, PROJECT_EXTENSION);

/** Stands in for a project's database and cache while its own folder can't be written to. */
interface StandIn {
  scratch: Scratch;
  reason: string;
}

function openWritable(file: string): Database {
  const isWritable = (path: string): boolean => attempt(() => accessSync(path, constants.W_OK) ?? true) ?? false;
  if (![dirname(file), file].every(isWritable)) throw new UnwritableDatabase(file, READ_ONLY);
  return openDatabase(file);
}

/** An open project: a folder holding a database, the tools' files and a cache. Every change is saved as it is made. */
export class Project {
  readonly sets: Sets;
  readonly images: Images;
  readonly results: Results;
  readonly storedFiles: StoredFiles;
  readonly view: View;
  private readonly upkeep?: Upkeep;

  private constructor(
    readonly folder: string,
    readonly db: Database,
    /** Tells the user of something that was done to the project unasked, or could not be. */
    readonly warn: (message: string) => void = () => {},
    private readonly standIn?: StandIn,
  ) {
    this.sets = new Sets(db);
    this.images = new Images(db);
    this.results = new Results(db);
    this.storedFiles = new StoredFiles(db);
    this.view = new View(db);
    if (standIn) declarePhotographs(folder, this.images.everyContent());
    else this.upkeep = new Upkeep(this);
    this.upkeep?.onOpening();
  }

  /** Adds the extension if `path` lacks it. */
  static create(path: string, warn?: Project['warn']): Project {
    const wanted = resolve(path).endsWith(PROJECT_EXTENSION) ? resolve(path) : resolve(path) + PROJECT_EXTENSION;
    try {
      mkdirSync(wanted, { recursive: true });
      if (readdirSync(wanted).length > 0) throw new CoalignError('output', `${wanted}: already exists`);
      const folder = realpathSync(wanted);
      const db = openDatabase(pathIn(folder, DATABASE));
      writeFileSync(pathIn(folder, HANDLE), '');
      return new Project(folder, db, warn);
    } catch (error) {
      throw explain(error, 'output', wanted);
    }
  }

  /** A project that can't be written to opens all the same, for looking and exporting. */
  static open(path: string, warn?: Project['warn']): Project {
    const folder = locateProject(path);
    const file = pathIn(folder, DATABASE);
    if (!existsSync(file)) throw new DamagedDatabase(file, 'missing');
    try {
      return new Project(folder, openWritable(file), warn);
    } catch (error) {
      if (!(error instanceof UnwritableDatabase)) throw error;
      const scratch = new Scratch(tmpdir());
      try {
        chmodSync(scratch.path, 0o700);
        return new Project(folder, openCopy(file, scratch.path), warn, { scratch, reason: error.reason });
      } catch (failure) {
        scratch[Symbol.dispose]();
        throw (failure as { cause?: { code?: string } }).cause?.code === 'ENOSPC' ? error : failure;
      }
    }
  }

  /** Why no change can be saved, if that is so. */
  get readOnly(): string | undefined {
    return this.standIn?.reason;
  }

  /** Call it before long work whose outcome is to be stored. Any edit is refused in the same words. */
  checkWritable(): void {
    if (this.readOnly) throw new UnwritableDatabase(this.folder, this.readOnly);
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
    return !attempt(() => statSync(this.fileOf(image), { throwIfNoEntry: false })?.isFile());
  }

  /** How the project names a file: relative to its folder, unless it is on another drive. */
  storedPath(file: string): string {
    return relative(this.folder, file).split(sep).join('/');
  }

  /** A path inside the project's folder. The cache of a read-only project lies elsewhere. */
  file(...parts: string[]): string {
    return pathIn(parts[0] === 'cache' && this.standIn ? this.standIn.scratch.path : this.folder, ...parts);
  }

  /** Makes a folder for an operation's `out`, as in `using scratch = project.scratch()`. */
  scratch(): Scratch {
    return new Scratch(this.file('cache'));
  }

  transaction<T>(work: () => T): T {
    try {
      return this.db.transaction(work).immediate();
    } catch (error) {
      throw explainSqlite(explain(error, 'output', this.folder), join(this.folder, DATABASE));
    }
  }

  [Symbol.dispose](): void {
    if (!this.db.open) return;
    this.upkeep?.onClosing();
    this.db.close();
    this.standIn?.scratch[Symbol.dispose]();
  }
}
