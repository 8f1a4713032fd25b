import type pg from 'pg';
import type { Compensator, Converter, Link, SwitchedShunt, TapChanger } from '../../grid/devices.js';
import { prefixed } from '../../grid/names.js';
import type { Network } from '../../grid/network.js';
import type { ColumnType } from '../copy/copy-encoder.js';
import type { Loading } from '../postgres/database.js';
import { partsOfNetwork } from './parts.js';

type Devices = Pick<Network, 'links' | 'compensators' | 'switchedShunts' | 'tapChangers'>;
type End = 'from' | 'to';

/** The fields of both converters side by side, such as `fromBus` and `toBus`. */
type BothEnds<Values extends Record<keyof Converter, unknown>> = {
  [Field in keyof Converter as `${End}${Capitalize<Field>}`]: Values[Field];
};
type LinkRow = Omit<Link, End> & BothEnds<Converter>;
type TapChangerRow = Omit<TapChanger, 'correction'> & Record<'correctionPositions' | 'correctionFactors', number[]>;

const CONVERTER: Record<keyof Converter, ColumnType> = {
  bus: 'integer',
  pMw: 'double',
  regulating: 'boolean',
  qMvar: 'double',
  vsetPu: 'double',
  regulatedBus: 'integer',
  qminMvar: 'double',
  qmaxMvar: 'double',
};
const CONVERTER_FIELDS = Object.keys(CONVERTER) as (keyof Converter)[];

const LINKS = partsOfNetwork<LinkRow>('links', {
  key: 'text',
  inService: 'boolean',
  ...bothEnds({ from: CONVERTER, to: CONVERTER }),
});
const COMPENSATORS = partsOfNetwork<Compensator>('compensators', {
  key: 'text',
  bus: 'integer',
  inService: 'boolean',
  vsetPu: 'double',
  regulatedBus: 'integer',
  minMvar: 'double',
  maxMvar: 'double',
  kind: 'text',
});
const SWITCHED_SHUNTS = partsOfNetwork<SwitchedShunt>('switched_shunts', {
  key: 'text',
  bus: 'integer',
  initialMvar: 'double',
  stepsMvar: 'doubles',
  continuous: 'boolean',
  regulatedBus: 'integer',
  vminPu: 'double',
  vmaxPu: 'double',
});
const TAP_CHANGERS = partsOfNetwork<TapChangerRow>('tap_changers', {
  corridor: 'integer',
  regulates: 'text',
  regulatedBus: 'integer',
  min: 'double',
  max: 'double',
  lowest: 'double',
  highest: 'double',
  positions: 'integer',
  correctionPositions: 'doubles',
  correctionFactors: 'doubles',
});

function bothEnds<Values extends Record<keyof Converter, unknown>>(ends: Record<End, Values>): BothEnds<Values> {
  const entries = (['from', 'to'] as const).flatMap((end) =>
    CONVERTER_FIELDS.map((field) => [prefixed(end, field), ends[end][field]]),
  );
  return Object.fromEntries(entries);
}

export function converterOf(row: LinkRow, end: End): Converter {
  const entries = CONVERTER_FIELDS.map((field) => [field, row[prefixed(end, field)]]);
  return Object.fromEntries(entries);
}

export async function insertDevices(client: pg.ClientBase, networkId: number, devices: Devices): Promise<void> {
  const { links = [], compensators = [], switchedShunts = [], tapChangers = [] } = devices;
  const linkRows = links.map((link) => ({ ...link, ...bothEnds(link) }));
  const changerRows = tapChangers.map(({ correction, ...changer }) => ({
    ...changer,
    correctionPositions: correction.map(([position]) => position),
    correctionFactors: correction.map(([, factor]) => factor),
  }));
  await LINKS.write(client, networkId, linkRows);
  await COMPENSATORS.write(client, networkId, compensators);
  await SWITCHED_SHUNTS.write(client, networkId, switchedShunts);
  await TAP_CHANGERS.write(client, networkId, changerRows);
}

export async function loadDevices({ writePool }: Loading, networkId: number): Promise<Required<Devices>> {
  const links = await LINKS.read(writePool, networkId);
  const changers = await TAP_CHANGERS.read(writePool, networkId);
  return {
    links: links.map((row) => ({
      key: row.key,
      inService: row.inService,
      from: converterOf(row, 'from'),
      to: converterOf(row, 'to'),
    })),
    compensators: await COMPENSATORS.read(writePool, networkId),
    switchedShunts: await SWITCHED_SHUNTS.read(writePool, networkId),
    tapChangers: changers.map(({ correctionPositions, correctionFactors, ...changer }) => ({
      ...changer,
      correction: correctionPositions.map((position, k) => [position, correctionFactors[k]]),
    })),
  };
}
