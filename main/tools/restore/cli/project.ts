import type { ImageRow } from '../../../../db/images.ts';
import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { optionsAmong } from '../../../api/options.ts';
import { restoreExportOptions, restoreRunOptions } from '../api.ts';
import { fileNameOf } from '../../../projects/names.ts';
import type { Project } from '../../../projects/project.ts';
import { exportRestorations, newestRestorations } from '../export.ts';
import { loadRestoration, loadSetup } from '../results.ts';
import { restoreImage } from '../run.ts';
import { addOptionFlags, parseWhole } from '../../../cli/flags.ts';
import type { ProjectTool, SetJob } from '../../../cli/project/tool.ts';

function chosenImages(project: Project, setId: number, { photo }: SetJob['flags']): ImageRow[] {
  return project.images
    .inSet(setId)
    .filter((image) => (photo === undefined ? !image.excluded : fileNameOf(image) === photo));
}

function chosenResults(project: Project, setId: number, { result }: SetJob['flags']) {
  if (typeof result !== 'number') return newestRestorations(project, setId);
  return [loadRestoration(project, result)].filter((restoration) => restoration.setId === setId);
}

export const restoreTool: ProjectTool = {
  name: 'restore',
  canRun: (project, { id }, flags) => chosenImages(project, id, flags).length > 0,
  canExport: (project, { id }, flags) => chosenResults(project, id, flags).length > 0,

  addRunFlags(command) {
    command.option('--photo <name>', 'The file name of one photograph to restore. (default: all in use)');
    addOptionFlags(command, restoreRunOptions);
  },

  addExportFlags(command) {
    command.option('--result <id>', 'One result, as `list` numbers them. (default: the newest of each)', parseWhole(1));
    addOptionFlags(command, restoreExportOptions);
  },

  async run({ project, engine, set, flags }) {
    const images = chosenImages(project, set.id, flags);
    if (!images.length) throw inputError(set.name, 'it has no such photograph to restore');
    const saved = loadSetup(project, set.id);
    const setup = { ...saved, options: { ...saved.options, ...optionsAmong(flags, restoreRunOptions) } };
    const photos: { name: string; result?: number; energy?: number; error: string | null }[] = [];
    for (const image of images) {
      try {
        const { id, outcome } = await restoreImage(project, engine, image, setup);
        photos.push({ name: fileNameOf(image), result: id, energy: outcome.energy, error: null });
      } catch (error) {
        const failsAlone = error instanceof CoalignError && (error.kind === 'input' || error.kind === 'memory');
        if (images.length === 1 || !failsAlone) throw error;
        photos.push({ name: fileNameOf(image), error: error.message });
      }
    }
    return {
      lines: photos.map(({ name, error }) => (error ? `failed    ${error}` : `restored  ${name}`)),
      data: { photos },
      partial: photos.some(({ error }) => error),
    };
  },

  export({ project, engine, set, flags }, target) {
    const results = chosenResults(project, set.id, flags);
    if (!results.length) throw inputError(set.name, 'it has no such restored picture');
    const options = restoreExportOptions.parse(optionsAmong(flags, restoreExportOptions));
    return exportRestorations(project, engine, results, options, target);
  },
};
