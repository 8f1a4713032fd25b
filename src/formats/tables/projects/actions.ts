// What the words of a project list mean.

/** What a row does. `reactor` and `capacitor` are shunts of a known sign, and `series` changes only the reactance. */
export type Action = 'add' | 'retire' | 'uprate' | 'series' | 'shunt' | 'capacitor' | 'reactor' | 'bus' | 'loop-in';

export type Meaning = { action: Action; needsCount?: boolean } | { doubt: string };

const UPRATE =
  /\b(re ?conductor|re ?buil[dt]|up ?rat|up ?grad|re ?rat|re ?string|re ?tension|re ?sag|reinforc|replac|re ?cabl)/;
const RETIRE = /\b(retir|decommission|remov|dismantl|demoli)/;
const NEW = /\b(add|adds|addition|additional|new|build|construct|install|greenfield|second|2nd|third|3rd|parallel)\b/;
const CIRCUIT = /\b(lines?|circuits?|ckts?|cables?|ohl|routes?|corridors?|branch|(auto)?transformers?|xfmr|trafo)\b/;
const STATION = /\b(bus|busbar|node|(sub)?station|switchyard)\b/;
const LOOP_IN = /\b(loop|cut|turn)(ed|ing)?\b.*\bin(to)?\b|\b(lilo|loopin)\b/;
const SHUNT = /\b(shunts?|capacitors?|cap banks?|msc|mscdn|reactors?|reactive compensation)\b/;
const DOUBLE = /\b(double|twin|two|2) (circuits?|ckts?|lines|transformers)\b/;
const NEW_VOLTAGE = /\bconver[ts]|\bvoltage\b|\bto \d+ ?kv\b/;
/** Equipment that is neither a circuit nor a fixed shunt. */
const OTHER = /\b(hvdc|dc|statcom|svc|condenser|battery|storage|generator|phase shift\w*|pst)\b/;
const PART = /\b(breakers?|traps?|relays?|switch|switches|bays?|limits?|limitations?|terminals?|sag)\b/;

const KNOWN = 'The actions are add, retire, uprate, shunt and bus.';

function wordsOf(text: string): string {
  return text
    .slice(0, 200)
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** Whether a text speaks of changing or removing what is built. */
export function speaksOfChange(text: string): boolean {
  const words = /[a-z]{4}/i.test(text) ? wordsOf(text) : '';
  return words !== '' && [UPRATE, RETIRE, LOOP_IN, /\bseries (comp|cap)/].some((pattern) => pattern.test(words));
}

/** A phrase that could mean two things has no action, but a doubt. */
export function meaningOf(text: string): Meaning {
  const words = wordsOf(text);
  const has = (pattern: RegExp): boolean => pattern.test(words);
  const isAlone = !words.includes(' ');
  const several = { doubt: `It may be more than one thing. Give each a row under the same name. ${KNOWN}` };
  if (has(OTHER)) return { doubt: `A project can build only AC circuits, fixed shunts and buses. ${KNOWN}` };
  if (has(LOOP_IN)) return { action: 'loop-in' };
  if (has(/\bseries (comp|cap|react)|\bfsc\b/)) return has(RETIRE) || has(UPRATE) ? several : { action: 'series' };
  if (has(SHUNT)) {
    if (has(RETIRE) || has(UPRATE)) return { doubt: 'Give the change in Mvar, with its sign, as the action shunt.' };
    const [isReactor, isCapacitor] = [has(/\breactor/), has(/\b(cap|msc)/)];
    if (has(CIRCUIT) && has(/\b(and|with)\b/)) return several;
    return { action: isReactor === isCapacitor ? 'shunt' : isReactor ? 'reactor' : 'capacitor' };
  }
  if (has(UPRATE)) {
    if (has(NEW_VOLTAGE) || has(/\b(as|to|with) (a )?double\b/))
      return { doubt: 'Give it as two rows under one name: retire the old circuits, and add the new.' };
    return has(RETIRE) || has(/\b(add|second|2nd)\b/) ? several : { action: 'uprate' };
  }
  if (has(PART)) return { doubt: KNOWN };
  if (has(RETIRE)) {
    if (has(NEW) && !has(/^\w+ (the )?(second|2nd|third|3rd|parallel)\b/)) return several;
    const isCircuit = isAlone || has(CIRCUIT) || has(/^\w+ (existing|old)$/);
    return isCircuit ? { action: 'retire', needsCount: has(DOUBLE) || has(/\b(both|all)\b/) } : { doubt: KNOWN };
  }
  if (has(STATION) && !has(CIRCUIT)) return isAlone || has(NEW) ? { action: 'bus' } : { doubt: KNOWN };
  if (has(NEW) && (isAlone || has(CIRCUIT) || has(/^new (build|construction)$/)))
    return { action: 'add', needsCount: has(DOUBLE) };
  return { doubt: KNOWN };
}
