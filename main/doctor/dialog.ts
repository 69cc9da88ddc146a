import { clipboard, dialog } from 'electron';
import { log } from '../app/log.ts';
import type { Session } from '../app/session.ts';
import { startEngine } from '../engine/engine-process.ts';
import { Lane } from '../engine/lane.ts';
import { describeComputer } from './computer.ts';
import { type CheckResult, examine, lineOf } from './examine.ts';

/** The checks get an engine of their own, so that one that crashes costs no job, and the rest go on in another. */
async function runChecks(): Promise<CheckResult[]> {
  const lane = new Lane(() => startEngine('check'));
  const results: CheckResult[] = [];
  for await (const result of examine((check) => lane.call('check', check))) results.push(result);
  lane.close();
  return results;
}

export async function checkThisComputer({ jobs, window }: Session): Promise<void> {
  const results = await jobs.track('Checking this computer', runChecks);
  const failed = results.filter(({ works }) => !works).map(({ name }) => name);
  const report = [...describeComputer(), '', ...results.map(lineOf)].join('\n');
  log.info(report);
  const { response } = await dialog.showMessageBox(window.native, {
    type: failed.length > 0 ? 'error' : 'info',
    message:
      failed.length > 0 ? `Not working on this computer: ${failed.join(', ')}` : 'Everything works on this computer.',
    detail: report,
    buttons: ['Close', 'Copy Report'],
    cancelId: 0,
  });
  if (response === 1) await clipboard.writeText(report);
}
