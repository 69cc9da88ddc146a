import { deflateSync, inflateSync } from 'node:zlib';
import { Segmentations } from '../../../db/segmentations.ts';
import type { Labelling } from '../../../native-worker/tools/segment/api/segment.ts';
import type { Project } from '../../projects/project.ts';

const pack = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  deflateSync(new Uint8Array(buffer, byteOffset, byteLength), { level: 1 });

const unpack = (blob: Buffer): Uint8Array => new Uint8Array(inflateSync(blob));

export function storeLabelling(project: Project, imageId: number, basis: string, labelling: Labelling): void {
  const details = JSON.stringify(labelling, (_, value: unknown) => (ArrayBuffer.isView(value) ? undefined : value));
  const blobs = { runs: pack(labelling.labels.runs), doubt: labelling.doubt ? pack(labelling.doubt.data) : null };
  new Segmentations(project.db).saveLabelling(imageId, { basis, details, ...blobs });
}

/** With `basis`, only a labelling that came from it; and never one from before the photograph changed its size. */
export function storedLabelling(project: Project, imageId: number, basis?: string): Labelling | undefined {
  const row = new Segmentations(project.db).labelling(imageId);
  if (!row || (basis !== undefined && row.basis !== basis)) return undefined;
  const labelling = JSON.parse(row.details) as Labelling;
  const { width, height } = project.image(imageId);
  if (labelling.labels.width !== width || labelling.labels.height !== height) return undefined;
  labelling.labels.runs = new Uint32Array(unpack(row.runs).buffer);
  if (labelling.doubt && row.doubt) labelling.doubt.data = unpack(row.doubt);
  return labelling;
}
