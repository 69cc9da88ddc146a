import { createRequire } from 'node:module';

/** The path of a file that is built with the kernels. It is the same from the source and from every bundle. */
export const builtFile = (name: string): string => createRequire(import.meta.url).resolve(`#kernels/${name}`);
