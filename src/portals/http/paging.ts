import { PortalError } from '../errors.js';

export interface Page {
  records: unknown[];
  more: boolean;
}

/** The list that an answer must hold. */
export function listOf(json: unknown, name: string): unknown[] {
  if (Array.isArray(json)) return json;
  throw new PortalError(`its answer has no list of ${name}`);
}

/** Every page's records, as one JSON array. The offset counts what came, since a portal may send less than asked. */
export async function allPages(readPage: (offset: number) => Promise<Page>): Promise<Uint8Array> {
  const pages: string[] = [];
  for (let offset = 0, more = true; more;) {
    const page = await readPage(offset);
    const text = JSON.stringify(page.records).slice(1, -1);
    if (text === pages.at(-1)) throw new PortalError('it sends the same page again instead of the next');
    if (text) pages.push(text);
    else if (page.more) throw new PortalError(`it promised more than the ${offset} rows that it sent`);
    offset += page.records.length;
    more = page.more;
  }
  return Buffer.from(`[${pages.join()}]`);
}
