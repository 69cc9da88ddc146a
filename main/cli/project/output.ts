export const printJson = (value: object): void => console.log(JSON.stringify({ version: 1, ...value }, null, 2));

export const warn = (message: string): void => console.error(`coalign: warning: ${message}`);
