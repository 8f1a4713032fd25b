// A layer stores codes where a field has a coded-value domain. Its subtypes may each have domains of their own.
import { property } from '../json.js';

/** Beside each such field stands its code, under this ending. */
export const CODE_SUFFIX = '.code';

/** Names by code. */
type Domain = Map<string, string>;

const listIn = (json: unknown, name: string): unknown[] => {
  const list = property(json, name);
  return Array.isArray(list) ? list : [];
};

function domainOf(entries: unknown[], code: string): Domain | undefined {
  const pairs = entries.map((entry): [string, string] => [
    String(property(entry, code)),
    String(property(entry, 'name')),
  ]);
  return pairs.length > 0 ? new Map(pairs) : undefined;
}

export class LayerDomains {
  private readonly byField = new Map<string, Domain>();
  /** By the code of the subtype, and then by field. */
  private readonly bySubtype = new Map<string, Map<string, Domain>>();
  private readonly subtypeField: string | undefined;

  constructor(layer: unknown) {
    const fields = listIn(layer, 'fields');
    for (const field of fields) {
      const domain = domainOf(listIn(property(field, 'domain'), 'codedValues'), 'code');
      if (domain) this.byField.set(String(property(field, 'name')), domain);
    }
    // Older servers give subtypes only as the types that an editor offers.
    const hasSubtypes = listIn(layer, 'subtypes').length > 0;
    const [list, code, named] = hasSubtypes ? ['subtypes', 'code', 'subtypeField'] : ['types', 'id', 'typeIdField'];
    const names = fields.map((field) => String(property(field, 'name')));
    this.subtypeField = names.find((name) => name.toLowerCase() === String(property(layer, named)).toLowerCase());
    if (!this.subtypeField) return;
    for (const subtype of listIn(layer, list)) {
      const domains = names.flatMap((name) => {
        const domain = domainOf(listIn(property(property(subtype, 'domains'), name), 'codedValues'), 'code');
        return domain ? [[name, domain] as const] : [];
      });
      this.bySubtype.set(String(property(subtype, code)), new Map(domains));
    }
    // A type may be only a class of the map's legend, whose label is no value of the field.
    const own = hasSubtypes ? domainOf(listIn(layer, list), code) : undefined;
    if (own && !this.byField.has(this.subtypeField)) this.byField.set(this.subtypeField, own);
  }

  /** The feature with the name of each code. A code that its domain lacks becomes text that no number can be read from. */
  decode(feature: unknown): unknown {
    const values = property(feature, 'properties');
    const own = this.bySubtype.get(String(property(values, this.subtypeField ?? '')));
    if (typeof values !== 'object' || !values || (this.byField.size === 0 && !own?.size)) return feature;
    const decoded = Object.entries(values).flatMap(([name, code]: [string, unknown]) => {
      const domain = own?.get(name) ?? this.byField.get(name);
      if (!domain) return [[name, code]];
      return [
        [name, code === null ? null : (domain.get(String(code)) ?? `unknown code ${String(code)}`)],
        [name + CODE_SUFFIX, code],
      ];
    });
    return { ...(feature as object), properties: Object.fromEntries(decoded) };
  }

  /** The codes that this text is the name of, in any subtype. */
  codesOf(field: string, text: string): string[] {
    const domains = [this.byField, ...this.bySubtype.values()].map((byField) => byField.get(field));
    return domains.flatMap((domain) =>
      [...(domain ?? [])].flatMap(([code, name]) => (name.trim() === text ? code : [])),
    );
  }
}
