/** The unit of a cost, such as M$. */
export interface CostUnit {
  /** An ISO code, or `$` for any dollar. Null where only the multiple is named. */
  currency: string | null;
  multiple: number;
}

const MULTIPLES: [number, string][] = [
  [1e3, 'k|t|tsd|thous|thousands?|x?1000s?|000s?|10\\^3|103'],
  [1e5, 'lakhs?'],
  [1e6, 'm|mm|mn|mi[lo]|mill|mln|mios|millions?|millionen|millones|x?1000000|10\\^6|106'],
  [1e7, 'cr|crores?'],
  [1e9, 'b|bn|mrd|billions?|10\\^9|109'],
];
const MULTIPLE = MULTIPLES.map(([, spellings]) => spellings).join('|');
const ANY_MULTIPLE = new RegExp(`^(?:${MULTIPLE})$`);

const SPELLINGS: Record<string, string> = {
  $: '$ dollar dollars',
  USD: 'us us$ $us usd$ $usd usdollars',
  EUR: '€ euro euros',
  GBP: '£ pounds',
  CAD: 'c$ ca$ can$ $cad',
  AUD: 'a$ au$ $aud',
  NZD: 'nz$',
  BRL: 'r$',
  INR: '₹ rs',
  '¥': '¥',
};
const CURRENCIES = new Map([
  ...Intl.supportedValuesOf('currency')
    .filter((code) => code !== 'ALL')
    .map((code): [string, string] => [code.toLowerCase(), code]),
  ...Object.entries(SPELLINGS).flatMap(([code, words]) =>
    words.split(' ').map((word): [string, string] => [word, code]),
  ),
]);
const DOLLARS = ['USD', 'CAD', 'AUD', 'NZD', 'SGD', 'HKD', 'BRL', 'MXN', 'CLP', 'COP', 'ARS'];
const SYMBOLS: Partial<Record<string, string>> = { EUR: '€', GBP: '£' };
const PREFIXES = new Map([
  [1, ['', '']],
  [1e3, ['k', 'thousands']],
  [1e5, ['lakh', 'lakhs']],
  [1e6, ['M', 'millions']],
  [1e7, ['crore', 'crores']],
  [1e9, ['bn', 'billions']],
]);

/** Reads `M$`, `£m`, `kEUR`, `$'000`, `Mio. €`, `10^6 US$` and their like. The year of the prices is passed over. */
export function parseCostUnit(text: string): CostUnit | undefined {
  const word = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<!\d)(19|20)\d\d(\/\d\d)?(?!\d)|\b(in|of|real|nominal|prices)\b/g, '')
    .replace(/[^\p{L}\p{Sc}\d^%/]/gu, '');
  if (word.length > 30) return undefined;
  const multipleOf = (part: string): number | undefined =>
    ANY_MULTIPLE.test(part) ? MULTIPLES.find(([, all]) => new RegExp(`^(?:${all})$`).test(part))![0] : undefined;
  if (CURRENCIES.has(word)) return { currency: CURRENCIES.get(word)!, multiple: 1 };
  // Alone, these letters are more likely the name of a variant than a multiple.
  if (multipleOf(word) && !/^(t|b|cr|10\d)$/.test(word)) return { currency: null, multiple: multipleOf(word)! };
  for (let cut = 1; cut < word.length; cut++) {
    const [head, tail] = [word.slice(0, cut), word.slice(cut)];
    const [currency, multiple] = CURRENCIES.has(tail) && multipleOf(head) ? [tail, head] : [head, tail];
    if (CURRENCIES.has(currency) && multipleOf(multiple)) {
      return { currency: CURRENCIES.get(currency)!, multiple: multipleOf(multiple)! };
    }
  }
  return undefined;
}

/** One spelling for each unit, which `parseCostUnit` reads back: `M$`, `k€`, `M USD`, `millions`. */
export function costUnitName({ currency, multiple }: CostUnit): string {
  const [prefix, word] = PREFIXES.get(multiple)!;
  if (currency === null) return word;
  const symbol = SYMBOLS[currency] ?? currency;
  return [prefix, symbol].filter(Boolean).join(symbol.length > 1 || prefix.length > 2 ? ' ' : '');
}

/** The more exact of two names for one currency. Undefined if they are different currencies. */
export function commonCurrency(a: string | null, b: string | null): string | null | undefined {
  if (a === b || b === null || (b === '$' && DOLLARS.includes(a!))) return a;
  return a === null || (a === '$' && DOLLARS.includes(b)) ? b : undefined;
}
