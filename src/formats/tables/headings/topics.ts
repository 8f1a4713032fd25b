import { type Quantity, quantitiesOf } from '../../units.js';
import { isYear, splitUnit } from './match.js';

const COST = /cost|co[uû]t|kost|custo|price|capex|invest|budget|\p{Sc}/u;

/** The values that a plan turns on, with their quantities and the words that hint at them in several languages. */
const TOPICS = {
  xPu: ['impedance', /rea[ck]t[aâ]n|réactance|imp[eé]dan|\b(x|x1|xl|xs|z|z1|uk|vk|ucc)\b/],
  ratingMva: ['rating', /rating|\brated?\b|limit|capacit(y|é|à|ad)|thermal|ampac|current|\b(mva|imax|smax)\b/],
  cost: ['money', COST],
  pdMw: ['mw', /load|demand|peak|forecast|consum|\b(last|carga|charge)\b/],
  demandScale: ['pu', /growth|load|demand|scal|factor|multipl|increase/],
  baseMva: ['mva', /\bbase\b/],
  bPu: ['susceptance', /suscept|charging/],
  shuntCost: ['money', COST],
  lengthKm: ['km', /length|distance/],
  circuits: ['count', /\b(circuits|ckts|parallel)\b/],
} satisfies Record<string, [Quantity, RegExp]>;

export type Topic = keyof typeof TOPICS;

/** Words of headings that are plainly about something else. */
const OTHER = new RegExp(
  String.raw`\b(id|uid|no|nr|num|number|index|row|code|key|ref|name|label|notes?|comments?|remarks?|description|source|` +
    'owners?|ownership|operator|status|state|type|class|category|group|zone|area|region|country|district|centre|center|' +
    'year|date|built|age|life|lifetime|commissioned|priority|score|benefits?|isd|rank|order|phase|stage|version|ckt|circuit|section|' +
    'basis|method|standard|element|case|heat|ramp|inspected|updated|revision|drawing|asset|ev|' +
    'towers?|poles?|conductors?|bundle|temp|temperature|height|elevation|altitude|lat|lon|latitude|longitude|easting|' +
    'northing|customers|population|outages?|failures?|duration|hours|probability|loss|losses|flow|loading|voltage|kv|' +
    String.raw`angle|angmin|angmax|length|resistance|conductance|r0|x0|b0|zero|gen|generation|solar|wind|pv|shunt|opex|maintenance)\b`,
);

/** Topics that are told apart from each other in one table. */
const RIVALS: Topic[] = ['xPu', 'ratingMva', 'cost', 'pdMw'];

function wordsOf(heading: string): string {
  return heading
    .slice(0, 200)
    .replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2')
    .replace(/_/g, ' ')
    .toLowerCase();
}

export function isAbout(topic: Topic, text: string): boolean {
  return TOPICS[topic][1].test(wordsOf(text));
}

/** Whether a column of numbers under a heading that is not known could hold this value. */
export function couldHold(topic: Topic, heading: string): 'likely' | 'possibly' | 'no' {
  const { name, unit } = splitUnit(heading);
  const quantities = quantitiesOf(unit.replace(/\/\s*(mw|mva|kw|yr|year|a)\b.*/i, ''));
  const hasUnit = quantities.includes(TOPICS[topic][0]) && !(topic === 'cost' && /^m$/.test(unit.trim()));
  const isOther = OTHER.test(wordsOf(name));
  if (topic === 'pdMw' && isYear(name)) return 'likely';
  if (quantities.length > 0 && !hasUnit) return 'no';
  if (isAbout(topic, name))
    return isOther && !(hasUnit && !/\b(zero|opex|maintenance)\b/i.test(name)) ? 'no' : 'likely';
  // Many things are in MVA or Mvar.
  if (topic === 'bPu') return 'no';
  if (topic === 'baseMva') return hasUnit && /nameplate|winding|transformer/i.test(name) ? 'likely' : 'no';
  if (isOther || RIVALS.some((rival) => rival !== topic && isAbout(rival, name))) return 'no';
  // Coordinates, and the conductance that a branch does not have here.
  if (/^[xyg]$/i.test(name)) return 'no';
  return hasUnit && !quantities.includes('pu') ? 'likely' : 'possibly';
}
