import type { MaskedFrame } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { type SolverFlags } from '../../../cli/solver-command.ts';
import { say } from '../../../cli/terminal.ts';

/** Names the masks that need a look, worst first. Only a photograph that could not be read makes the run partial. */
export function reportFrames(
  { frames, reviewOrder }: { frames: MaskedFrame[]; reviewOrder: number[] },
  flags: SolverFlags,
): void {
  if (frames.some(({ output }) => output === null)) process.exitCode = EXIT.partial;
  for (const index of flags.quiet ? [] : reviewOrder) {
    const { file, output, verdict, reason } = frames[index];
    if (output && verdict !== 'aligned') say(`${verdict}: ${output}, of ${file}. ${reason}`);
  }
}
