// Why an engine process ended, from the evidence that it left.

/** The numbers are the same on Linux and macOS, but for SIGBUS. */
const signalsOn = (platform: NodeJS.Platform): Record<number, string | undefined> => ({
  4: 'an illegal instruction (SIGILL)',
  5: 'a failed check in the runtime (SIGTRAP)',
  6: 'it aborted (SIGABRT)',
  [platform === 'darwin' ? 10 : 7]: 'a bus error (SIGBUS)',
  9: 'the system or another program killed it (SIGKILL)',
  11: 'an invalid memory access (SIGSEGV)',
  15: 'another program ended it (SIGTERM)',
});

const WINDOWS_STATUSES: Record<number, string | undefined> = {
  0x80000003: 'a failed check in the runtime',
  0xc0000005: 'an invalid memory access',
  0xc0000017: 'it ran out of memory',
  0xc000001d: 'an illegal instruction',
  0xc00000fd: 'a stack overflow',
  0xc0000409: 'it aborted',
  0xe0000008: 'it ran out of memory',
};

/** The last words of V8, of Node and of our own host, most telling first. */
const LAST_WORDS = [
  /^# ((?:Check failed|Fatal process out of memory|Fatal JavaScript|unreachable code).*)/m,
  /^FATAL ERROR: (.*)/m,
  /^#? *(Assertion failed.*)/m,
  /^Fatal: (.*)/m,
];

/** `code` is the process's exit status, and `stderr` the end of what it printed. */
export function causeOfExit(code: number, stderr: string, platform = process.platform): string {
  const said = LAST_WORDS.map((pattern) => pattern.exec(stderr)?.[1].trim()).find(Boolean);
  if (said) return said;
  if (platform === 'win32') {
    const status = `status 0x${(code >>> 0).toString(16)}`;
    return WINDOWS_STATUSES[code >>> 0] ? `${WINDOWS_STATUSES[code >>> 0]} (${status})` : status;
  }
  // A signal's number comes with a bit that says whether a core was dumped.
  return (code < 256 && signalsOn(platform)[code & 127]) || `exit code ${code}`;
}
