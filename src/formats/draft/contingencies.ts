import { type Contingency, makeContingency, type Network } from '../../grid/network.js';
import { limitMessage, LIMITS } from '../limits.js';
import { describePlace, type Place, printable, quoted, type Report } from '../report.js';
import { circuitsOfProjects } from './projects.js';

/** One circuit, unit, bus or link that a contingency takes out. */
export interface Outage {
  of: 'corridors' | 'generators' | 'buses' | 'links';
  /** Negative for an element that was reported as unknown. */
  position: number;
  place: Place;
}

/** The contingencies of one import, from whichever files. */
export class ContingencyList {
  private stored: readonly Contingency[] = [];
  private readonly listed = new Map<string, { place: Place; outages: Outage[] }>();
  private size = 0;
  private ofProjects = new Map<number, number>();

  constructor(private readonly report: Report) {}

  /** Starts from those of a stored network. One that the files name again is replaced. */
  load(stored: readonly Contingency[]): void {
    this.stored = stored;
  }

  has(key: string): boolean {
    return this.listed.has(key);
  }

  /** Adds a whole contingency, which `place` opens. */
  add(key: string, place: Place, outages: Outage[]): void {
    const twin = this.listed.get(key);
    if ((this.size += outages.length) > LIMITS.outages) this.report.refuse(place, limitMessage('outages'));
    if (key.length > LIMITS.textLength) this.report.problem(place, limitMessage('textLength'));
    if (twin)
      this.report.problem(place, `Duplicate contingency ${quoted(key)}: it is also in ${describePlace(twin.place)}.`);
    else this.listed.set(key, { place, outages });
  }

  /** Checks them against the network with its candidates, and returns them as plain data. */
  finish(network: Network): Contingency[] {
    this.ofProjects = circuitsOfProjects(network.projects?.flatMap(({ works }) => works) ?? []);
    const all = new Map(this.stored.map((contingency) => [contingency.key, structuredClone(contingency)]));
    for (const [key, { place, outages }] of this.listed) {
      const contingency = makeContingency({ key: printable(key) });
      const counts = new Map<string, number>();
      for (const outage of outages) {
        const element = `${outage.of} ${outage.position}`;
        counts.set(element, (counts.get(element) ?? 0) + 1);
        this.check(key, outage, counts.get(element)!, network);
        contingency[outage.of]!.push(outage.position);
      }
      if (outages.every(({ of, position }) => !network[of]![position].inService)) {
        this.report.warn(place, 'These contingencies take out only what is already out of service', key);
      }
      if (all.has(key)) this.report.warn(place, 'These contingencies replace stored ones of the same name', key);
      all.set(key, contingency);
    }
    return [...all.values()];
  }

  /** `count` says how often the contingency has named this element so far. */
  private check(key: string, { of, position, place }: Outage, count: number, network: Network): void {
    const [subject, name] = [`Contingency ${quoted(key)} takes out`, quoted(network[of]![position].key)];
    if (of !== 'corridors') {
      if (count > 1)
        this.report.problem(place, `${subject} ${of === 'buses' ? 'bus' : of.slice(0, -1)} ${name} twice.`);
      return;
    }
    const { circuits } = network.corridors[position];
    const maxAdd = network.corridors[position].maxAdd + (this.ofProjects.get(position) ?? 0);
    if (count > circuits + maxAdd) {
      const lost = count === 1 ? 'a circuit' : `${count} circuits`;
      this.report.problem(
        place,
        `${subject} ${lost} of corridor ${name}, which has ${circuits} and may gain ${maxAdd}.`,
      );
    } else if (count === circuits + 1) {
      this.report.warn(place, 'These contingencies take out circuits that exist only if a plan builds them', key);
    }
  }
}
