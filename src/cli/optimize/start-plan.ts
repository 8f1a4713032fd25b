import { readFileSync } from 'node:fs';
import { z } from 'zod';
import type { Additions } from '../../grid/plan.js';

const additions = z.array(z.object({ key: z.coerce.string(), added: z.number() }));
const plan = z.object({ circuits: additions.optional(), shunts: additions.optional() });

/** The plan in a JSON file: either the plan itself, or a result of `optimize --json`. */
export function readStartPlan(path: string): Partial<Additions> {
  const text = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  try {
    const json = JSON.parse(text);
    const { circuits, shunts } = plan.parse(json.best ?? json);
    if (circuits || shunts) return { circuits, shunts };
  } catch {
    // Told below, with an example, which helps more than a parser's message.
  }
  throw new Error(
    `${path} must hold a plan in JSON, such as {"circuits": [{"key": "1-5", "added": 1}], "shunts": []}.`,
  );
}
