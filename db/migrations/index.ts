import setsImagesResults from './001-sets-images-results.ts';
import segment from './002-segment.ts';
import removalsChanges from './003-removals-changes.ts';
import landmarks from './004-landmarks.ts';
import pagesPresets from './005-pages-presets.ts';

/** The nth takes a project from format n - 1 to n. Only ever append: a released migration must not change. */
export const MIGRATIONS: string[] = [setsImagesResults, segment, removalsChanges, landmarks, pagesPresets];
