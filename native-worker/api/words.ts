export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

export const percent = (share: number): string => `${Math.round(100 * share)}%`;
