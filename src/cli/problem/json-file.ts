import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { Report } from '../../formats/report.js';
import { decodeText } from '../../formats/files/text.js';
import { printWarnings } from '../input.js';

/** A key or a name, which may be written as a number: bus 7, scenario 2030. */
export const nameSchema = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string());

const EXPECTED: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

/** The JSON in a file of any encoding. `wanted` says what it should hold, with an example. */
export async function readJsonFile(path: string, wanted: string): Promise<object> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === 'EISDIR') throw new Error(`${path} is a folder. Name a file with ${wanted}.`, { cause });
    throw cause.code === 'ENOENT' ? new Error(`There is no file ${path}.`, { cause }) : cause;
  });
  const report = new Report();
  const text = decodeText(path, bytes, report) ?? '';
  printWarnings(report.warnings);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    report.refuse({}, `${path} must hold ${wanted}. It is not JSON: ${(cause as Error).message}.`);
  }
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return json;
  throw new Error(`${path} must hold ${wanted}.`);
}

/** Whether this is what `optimize --json` printed, which holds more than any one flag reads. */
export function isPrintedResult(json: object): boolean {
  return 'best' in json;
}

/** Throws an error that names each field at fault. */
export function checkShape<Shape>(path: string, json: unknown, schema: z.ZodType<Shape>): Shape {
  const { success, data, error } = schema.safeParse(json, { reportInput: true });
  if (success) return data;
  const report = new Report();
  for (const issue of error.issues) for (const message of messagesOf(issue)) report.problem({ file: path }, message);
  report.throwIfFailed();
  throw error;
}

function messagesOf(issue: z.core.$ZodIssue): string[] {
  const field = z.core.toDotPath(issue.path);
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => `There is no field ${z.core.toDotPath([...issue.path, key])}. ${issue.message}`);
  }
  if (issue.code !== 'invalid_type' || !EXPECTED[issue.expected]) return [`${field} ${issue.message}`];
  if (issue.input === undefined) return [`${field} is missing.`];
  return [`${field} must be ${EXPECTED[issue.expected]}, not ${JSON.stringify(issue.input).slice(0, 60)}.`];
}

/** An object that refuses any other field, and then lists its own. */
export function onlyFields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, `The fields are ${Object.keys(shape).join(', ')}.`);
}
