import type { Command } from 'commander';
import type { Box } from '../../../../native-worker/api/geometry.ts';
import { stemOf } from '../../../../native-worker/api/pages.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import { MATCHES_COCO, MATCHES_CSV, matchesCoco, matchesCsv } from '../../../../native-worker/io/tables/matches.ts';
import type { Report } from '../../../../native-worker/tools/index.ts';
import { collect, parseBox } from '../../../cli/flags.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';
import { say } from '../../../cli/terminal.ts';

interface FindFlags extends SolverFlags {
  box?: Box[];
  template?: string[];
  crops?: boolean;
}

async function writeCrops({ images, templates }: Report<'find'>, { out, replace, threads }: FindFlags): Promise<void> {
  const { runOperation } = await import('../../../../native-worker/host/run.ts');
  const wanted = images.map(({ file, matches }) => ({
    file,
    crops: matches.map((match, index) => ({ ...match, name: `${stemOf(file)}-${index + 1}` })),
  }));
  // Listing the templates' files among the inputs keeps a crop from taking the place of one.
  const inputs = { images: [...wanted, ...templates.map(({ file }) => ({ file, crops: [] }))] };
  await runOperation({ operation: 'crop', inputs, out, replace, threads });
}

async function find(source: string, files: string[], flags: FindFlags): Promise<void> {
  const others = flags.template ?? [];
  const templates = [
    ...(flags.box ?? [undefined]).map((box) => ({ file: source, box })),
    ...others.map((file) => ({ file })),
  ];
  const out = new OutputFolder(flags.out, [source, ...others, ...files], flags);
  out.reserve(MATCHES_CSV, MATCHES_COCO);
  const report = await solve('find', { templates, images: withPages(files).map((file) => ({ file })) }, flags);
  await out.write(MATCHES_CSV, matchesCsv(report.images));
  await out.write(MATCHES_COCO, matchesCoco(report.images, templates.length));
  if (flags.crops) await writeCrops(report, flags);
  for (const { file, error, method, reason } of report.images) {
    if (error) process.exitCode = EXIT.partial;
    else if (!flags.quiet) say(`${file} (${method}): ${reason}`);
  }
}

export function findCommand(): Command {
  return solverCommand('find', 'find')
    .argument('<source>', 'The template, or the photograph that --box cuts it from.')
    .argument('<image...>', 'The photographs to search.')
    .option(
      '--box <x,y,width,height>',
      'The template within the source. Repeat it to find several things.',
      collect(parseBox),
    )
    .option('--template <image>', 'A further template; may be repeated.', collect(String))
    .option('--crops', 'Also write each match as an upright image.')
    .action(find);
}
