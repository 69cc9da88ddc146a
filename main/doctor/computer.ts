import { availableParallelism, cpus, release, totalmem } from 'node:os';
import { addressLimit, describeAddressLimit } from '../../native-worker/parallel/address-space.ts';
import manifest from '../../package.json' with { type: 'json' };

/** The versions and the hardware. It names no file or person, so it can be posted. */
export function describeComputer(): string[] {
  const { electron, node, v8 } = process.versions as Partial<NodeJS.ProcessVersions>;
  const gigabytes = Math.round(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 30);
  return [
    `Coalign ${manifest.version}, ${electron ? `Electron ${electron}, ` : ''}Node ${node}, V8 ${v8}`,
    `${process.platform} ${release()} ${process.arch}, ${cpus()[0]?.model}, ${availableParallelism()} cores, ${gigabytes} GB`,
    ...(Number.isFinite(addressLimit) ? [describeAddressLimit()] : []),
  ];
}
