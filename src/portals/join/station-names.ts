const VOLTAGE = /(\d+(?:[.,]\d+)?)\s*kv\b/gi;
/** Words that say only that it is a station. */
const FILLERS = /\b(sub ?station|station|switchyard|s s|ss|gsp|bsp|poste|umspannwerk|uw|subestacion)\b/g;

/** A name without its case, accents, punctuation, voltage and such words as "substation". */
export function normalisedName(name: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .replace(/_/g, ' ')
    .replace(VOLTAGE, ' ')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ');
  return (words.replace(FILLERS, ' ').trim() || words).replace(/\s+/g, ' ').trim();
}

/** As in "Alder 132kV". Null unless the name gives exactly one. */
export function voltageInName(name: string): number | null {
  const found = [...name.replace(/_/g, ' ').matchAll(VOLTAGE)];
  return found.length === 1 && !/\d\s*\/\s*\d/.test(name) ? Number(found[0][1].replace(',', '.')) : null;
}
