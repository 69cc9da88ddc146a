import type { TileAddress } from '../../native-worker/api/tiles.ts';

export const SCHEME = 'coalign';
export const ORIGIN = `${SCHEME}://app`;

/** Names an image file without its path. `version` must change whenever the pixels do, since tiles are cached. */
export interface PictureId {
  /** A key of `PICTURES` in main/app/pictures.ts. */
  kind: string;
  id: number;
  version: string;
}

const pathOf = ({ kind, id, version }: PictureId): string => `${kind}/${id}/${encodeURIComponent(version)}`;

export const thumbnailUrl = (picture: PictureId): string => `${ORIGIN}/thumbnail/${pathOf(picture)}`;

export const tileUrl = (picture: PictureId, { level, column, row }: TileAddress): string =>
  `${ORIGIN}/tile/${pathOf(picture)}/${level}/${column}/${row}`;
