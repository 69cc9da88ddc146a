// What a schema finds wrong with a value, as one line for the user.
import type { z } from 'zod';

/** zod's own messages speak of types. One that a schema gives itself is kept. */
const STOCK = /^(Too big|Too small|Invalid option):/;

function limitOf(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall): string {
  const isOver = issue.code === 'too_big';
  const [inclusive, exclusive] = isOver ? ['at most', 'less than'] : ['at least', 'more than'];
  const relation = issue.exact ? 'exactly' : issue.inclusive === false ? exclusive : inclusive;
  const limit = isOver ? issue.maximum : issue.minimum;
  const bound = `${relation} ${limit.toLocaleString('en', { maximumFractionDigits: 12 })}`;
  if (issue.origin === 'array') return `give ${bound}`;
  if (issue.origin !== 'string') return `it must be ${bound}`;
  return !isOver && limit === 1 ? "it can't be empty" : `it must have ${bound} characters`;
}

function faultOf(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_type' && issue.expected === 'int') return 'it must be a whole number';
  if (!STOCK.test(issue.message)) return issue.message;
  if (issue.code === 'too_big' || issue.code === 'too_small') return limitOf(issue);
  return issue.code === 'invalid_value' ? `it must be one of ${issue.values.map(String).join(', ')}` : issue.message;
}

export function describeIssues([issue]: z.core.$ZodIssue[]): string {
  const path = issue.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return path === '' ? faultOf(issue) : `${path.replace(/^\./, '')}: ${faultOf(issue)}`;
}
