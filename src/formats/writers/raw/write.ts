import { BASE_MVA } from '../../../grid/network.js';
import { plain, RawEditor, terminatorOf } from '../../psse/editor.js';
import { sectionsOf } from '../../psse/layouts.js';
import { builtOf } from '../built.js';
import { caseChangeOf, knownTransformers } from '../case-change.js';
import { captionOf, expandedNetwork, type SolvedPlan } from '../expansion.js';
import { type EncodedText, encodeLike, originalOf } from '../original.js';
import { noteUprates, withoutCompensators } from '../stand-ins.js';
import { writeBuses, writeFixedShunts, writeLoads } from './buses.js';
import { CircuitWriter } from './circuits.js';
import { writeCompensators, writeLinks, writeSwitchedShunts } from './devices.js';
import type { RawExport } from './export.js';
import { writeGenerators } from './generators.js';
import { Terminals } from './terminals.js';

const VERSION = 33;
const HIGHEST_BUS = 999_997;

/** The expanded network as a PSS/E RAW file, with a record for each circuit: its own file if it has one, changed. */
export function writeRaw(solution: SolvedPlan): EncodedText {
  const notes: string[] = [];
  const source = originalOf(solution, notes);
  const original = source?.format === 'raw' ? source : null;
  const network = withoutCompensators(
    expandedNetwork(solution, !original),
    solution,
    notes,
    ({ kind, minMvar, maxMvar }, position) =>
      position < (original?.network.compensators?.length ?? 0) || (kind === 'STATCOM' && minMvar === -maxMvar),
  );
  const change = caseChangeOf(network, original, HIGHEST_BUS);
  const editor = new RawEditor(original?.text ?? emptyCase(solution.name), original?.draft);
  const shunts = network.buses.map(({ gsMw, bsMvar }, bus) => {
    const earlier = change.before.buses.at(bus);
    return { mw: gsMw - (earlier?.gsMw ?? 0), mvar: bsMvar - (earlier?.bsMvar ?? 0) };
  });
  const built = builtOf(solution);
  if (original) noteUprates(built, network, notes);
  const { draft } = editor.file;
  const raw: RawExport = {
    ...change,
    editor,
    draft,
    built,
    terminals: new Terminals(editor),
    notes,
    shunts,
    hidden: new Set(),
  };
  // Circuits decide which star buses are written, and fixed shunts take what all the others leave.
  new CircuitWriter(raw, knownTransformers(source)).write();
  writeBuses(raw);
  writeLoads(raw);
  writeGenerators(raw);
  writeLinks(raw);
  writeCompensators(raw);
  writeSwitchedShunts(raw);
  writeFixedShunts(raw);
  const text = editor.finish(plain(captionOf(solution), 1000), notes);
  return encodeLike(original, text, { encoding: 'windows-1252', lineEnd: '\r\n' });
}

function emptyCase(name: string): string {
  const header = [
    `0, ${BASE_MVA.toFixed(1)}, ${VERSION}, 0, 0, 60.0`,
    'Expanded by Gridwright',
    `Plan: ${plain(name, 54)}`,
  ];
  const ends = sectionsOf(VERSION).map((section, index, all) => terminatorOf(section, all[index + 1]));
  return [...header, ...ends, 'Q', ''].join('\n');
}
