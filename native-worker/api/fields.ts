import { z } from 'zod';

/** One option of an operation, as the command line and the Advanced forms present it. */
export interface OptionField {
  name: string;
  title: string;
  description: string;
  type: 'boolean' | 'integer' | 'number' | 'string';
  default?: boolean | number | string;
  enum?: string[];
  /** A sentence for each value of `enum`, on when to choose it. */
  choices?: Record<string, string>;
  minimum?: number;
  maximum?: number;
}

export function describeOptions(options: z.ZodObject): OptionField[] {
  const { properties = {} } = z.toJSONSchema(options, { io: 'input' });
  return Object.entries(properties).map(([name, property]) => ({ name, ...(property as Omit<OptionField, 'name'>) }));
}
