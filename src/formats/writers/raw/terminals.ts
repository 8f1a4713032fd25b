import type { RawEditor } from '../../psse/editor.js';
import { splitFields } from '../../psse/fields.js';
import { TERMINATOR } from '../../psse/file.js';

/** A branch, a transformer of two or of three windings, a load, a fixed shunt, a machine or a VSC line. */
type Equipment = 'B' | '2' | '3' | 'L' | 'F' | 'M' | 'V';

/** Connects new equipment to a node, at the buses that a file's substation data divides into nodes. */
export class Terminals {
  /** By bus number: a node in service, its terminals, and the line that ends those of its substation. */
  private readonly stations = new Map<number, { node: string; terminals: string[][]; end: number }>();

  /** Each substation is a line of its own, then three lists: its nodes, its switching devices and its terminals. */
  constructor(private readonly editor: RawEditor) {
    let lists: string[][][] = [];
    for (const { number, text } of editor.file.lines('substation')) {
      if (lists.length === 0) lists = [[]];
      else if (!TERMINATOR.test(text)) lists.at(-1)!.push(splitFields(text).fields);
      else if (lists.length < 3) lists.push([]);
      else {
        const [nodes, , terminals] = lists;
        for (const [node, , bus, status] of nodes.toReversed()) {
          const own = terminals.filter(([at]) => at === bus);
          if (status !== '0') this.stations.set(Number(bus), { node, terminals: own, end: number });
        }
        lists = [];
      }
    }
  }

  /** At each of its buses, it takes the node of a parallel circuit or of its like, or else the bus's first. */
  add(kind: Equipment, buses: number[], id: string): void {
    for (const bus of buses) {
      const station = this.stations.get(bus);
      if (!station) continue;
      const others = kind === 'V' ? [] : buses.filter((other) => other !== bus);
      const twin = station.terminals.find(
        ([, , type, ...rest]) => type === `'${kind}'` && others.every((other) => rest.includes(String(other))),
      );
      this.editor.insertBefore(station.end, [[bus, twin?.[1] ?? station.node, `'${kind}'`, ...others, id].join(', ')]);
    }
  }
}
