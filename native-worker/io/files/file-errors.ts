import { CoalignError } from '../../api/errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission was denied',
  EPERM: 'permission was denied',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of its path is a file, not a folder',
  EEXIST: 'part of its path is a file, not a folder',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'your disk quota is used up',
  EFBIG: 'it is too large for this disk',
  ENAMETOOLONG: 'its name is too long',
  EBUSY: 'another program is using it',
  EIO: 'the disk reported an error',
};

/** A failed system call as a line for the user. Any other error is returned as it is. */
export function explain(error: unknown, kind: 'input' | 'output', file: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  const verb = kind === 'input' ? 'read' : 'written';
  return new CoalignError(kind, `${file}: can't be ${verb}: ${CAUSES[code] ?? code}`, { cause: error });
}

/** Runs housekeeping or a probe, whose failure must not fail the work that it serves. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
