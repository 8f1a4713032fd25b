import type { TableSetFormat } from '../formats.js';
import { headingsOf, sheetNamed } from '../source-table.js';
import { readBranches } from './branches.js';
import { PypsaFolder } from './folder.js';
import { readInjections } from './injections.js';

const COMPONENTS =
  'buses|generators|loads|lines|transformers|links|shunt_impedances|storage_units|stores|processes|carriers|' +
  'global_constraints|line_types|transformer_types|sub_networks|shapes|snapshots|investment_periods|network';
const FILE = new RegExp(`^(${COMPONENTS})(-[\\w-]+)?$`, 'i');

/** A folder that PyPSA's `export_to_csv_folder` wrote. Units and defaults are those of its tables of attributes. */
export const PYPSA: TableSetFormat = {
  name: 'PyPSA',
  claim(sheets) {
    const [buses, lines, network] = ['buses', 'lines', 'network'].map((name) => headingsOf(sheetNamed(sheets, name)));
    const looksSo = buses.includes('v_nom') && lines.includes('bus0') && !buses.includes('bus');
    const isPypsa = buses.includes('name') && (network.includes('pypsa_version') || looksSo);
    // Beside the folder, a buses or links table without PyPSA's `name` is one of ours.
    const isOwn = (name: string, headings: string[]): boolean =>
      /-|snapshots|periods/.test(name) || headings.includes('name');
    return isPypsa ? sheets.filter((sheet) => FILE.test(sheet.name) && isOwn(sheet.name, headingsOf(sheet))) : [];
  },
  read(sheets, draft) {
    const names = sheets.map(({ name }) => name.toLowerCase());
    const twin = sheets.find((_, index) => names.indexOf(names[index]) < index);
    if (twin) draft.report.refuse({ file: twin.file }, 'Give one PyPSA network at a time.');
    const folder = new PypsaFolder(sheets, draft);
    const setpoints = readBuses(folder);
    readShunts(folder);
    readBranches(folder);
    draft.report.throwIfFailed();
    readInjections(folder, setpoints);
    folder.leaveOutTheRest();
  },
};

/** Returns each bus's voltage setpoint. */
function readBuses(folder: PypsaFolder): number[] {
  const { buses, report } = folder.draft;
  // prettier-ignore
  const table = folder.open('buses', 'buses', {
    name: ['bus'], v_nom: ['base_kv', 'kV'], x: ['longitude', 'deg'], y: ['latitude', 'deg'], country: ['area'],
    v_mag_pu_set: ['vm_pu', 'pu'], v_mag_pu_min: ['vmin_pu', 'pu'], v_mag_pu_max: ['vmax_pu', 'pu'],
  });
  const wired = new Set(
    ['lines', 'transformers'].flatMap((name) => ['bus0', 'bus1'].flatMap((end) => folder.cellsOf(name, end))),
  );
  const isInDegrees = folder.cellsOf('network', 'srid').every((srid) => /^(4326(\.0)?)?$/.test(srid));
  for (const record of table.records) {
    const key = table.key(record, 'name');
    const carrier = table.text(record, 'carrier') || 'AC';
    if (carrier === 'DC' || (carrier !== 'AC' && !wired.has(key))) {
      folder.otherBuses.add(key);
      report.warn(record.origin, 'These buses are not AC, and were left out with all that is attached', key);
      continue;
    }
    const [longitude, latitude] = ['x', 'y'].map((heading) => table.number(record, heading, 0));
    const isOnEarth = isInDegrees && Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90;
    if (!isOnEarth)
      report.warn(record.origin, 'The coordinates of these buses are not in degrees, and were left out', key);
    buses.add({
      origin: record.origin,
      key,
      area: table.text(record, 'country') || null,
      baseKv: table.number(record, 'v_nom', 1),
      vmPu: table.number(record, 'v_mag_pu_set', 1),
      vminPu: table.number(record, 'v_mag_pu_min', 0),
      vmaxPu: table.number(record, 'v_mag_pu_max', Infinity),
      ...(isOnEarth && (longitude !== 0 || latitude !== 0) && { longitude, latitude }),
    });
  }
  return buses.list.map(({ vmPu = 1 }) => vmPu);
}

function readShunts(folder: PypsaFolder): void {
  const table = folder.open('shunt_impedances', 'buses', {
    name: ['name'],
    bus: ['bus'],
    g: ['gs_mw', 'S'],
    b: ['bs_mvar', 'S'],
    active: ['in_service'],
  });
  for (const record of table.records) {
    const bus = folder.draft.buses.list[folder.busesOf(table, record, 'bus')?.[0] ?? -1];
    if (!bus || !table.flag(record, 'active', true)) continue;
    bus.gsMw = (bus.gsMw ?? 0) + table.number(record, 'g', 0) * bus.baseKv! ** 2;
    bus.bsMvar = (bus.bsMvar ?? 0) + table.number(record, 'b', 0) * bus.baseKv! ** 2;
  }
}
