/** The sections of a RAW file, and how the comment that ends each one names it. */
export const SECTION_LABELS = {
  systemWide: /^SYSTEM.WIDE/,
  bus: /^BUS\b/,
  load: /^LOAD\b/,
  fixedShunt: /^FIXED.*SHUNT/,
  generator: /^GENERATOR/,
  branch: /^(NON.?TRANSFORMER )?BRANCH/,
  switch: /SWITCHING DEVICE/,
  transformer: /^TRANSFORMER( BRANCH)?( DATA|$)/,
  area: /^AREA/,
  twoTerminalDc: /^(TWO|2).TERMINAL/,
  vscDc: /^(VSC|VOLTAGE SOURCE)/,
  correction: /CORRECTION/,
  multiTerminalDc: /^MULTI.TERMINAL/,
  multiSection: /^MULTI.SECTION/,
  zone: /^ZONE/,
  transfer: /^INTER.?AREA/,
  owner: /^OWNER/,
  facts: /^FACTS/,
  switchedShunt: /^SWITCHED SHUNT/,
  gne: /^GNE/,
  inductionMachine: /^INDUCTION/,
  substation: /^SUBSTATION( DATA|$)/,
};

export type Section = keyof typeof SECTION_LABELS;

/** The sections of a version, in order. */
export function sectionsOf(version: number): Section[] {
  const since: Partial<Record<Section, number>> = {
    fixedShunt: 31,
    gne: 32,
    inductionMachine: 33,
    systemWide: 34,
    switch: 34,
    substation: 34,
  };
  const sections = (Object.keys(SECTION_LABELS) as Section[]).filter((section) => version >= (since[section] ?? 0));
  if (version > 30) return sections;
  return sections.slice(0, -1).toSpliced(sections.indexOf('correction'), 0, 'switchedShunt');
}

export type RecordKind =
  | Extract<
      Section,
      'bus' | 'load' | 'fixedShunt' | 'generator' | 'branch' | 'switch' | 'transformer' | 'switchedShunt'
    >
  | 'impedances'
  | 'winding';

/**
 * The fields of each kind of record in a version, in order and under PSS/E's names, as far as the last that is read.
 */
export function layoutsOf(version: number): Record<RecordKind, Map<string, number>> {
  const from = (first: number, names: string, before = ''): string => (version >= first ? names : before);
  const ratings = `RATEA RATEB ${'- '.repeat(version >= 34 ? 10 : 1)}`;
  const layout = (names: string): Map<string, number> =>
    new Map(names.split(/ +/).map((name, offset) => [name, offset]));
  return {
    bus: layout(
      `I NAME BASKV IDE ${from(31, 'AREA ZONE OWNER VM VA', 'GL BL AREA ZONE VM VA OWNER')} ${from(33, 'NVHI NVLO EVHI EVLO')}`,
    ),
    load: layout(`I ID STATUS AREA ZONE PL QL IP IQ YP YQ OWNER ${from(34, 'SCALE INTRPT DGENP DGENQ DGENF')}`),
    fixedShunt: layout('I ID STATUS GL BL'),
    generator: layout(
      `I ID PG QG QT QB VS IREG ${from(35, 'NREG')} MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB ${from(35, 'BASLOD')} O1 F1 O2 F2 O3 F3 O4 F4 WMOD`,
    ),
    branch: layout(`I J CKT R X B ${from(34, 'NAME')} ${ratings} GI BI GJ BJ ST ${from(31, 'MET')} LEN`),
    switch: layout(`I J CKT X ${ratings} ST`),
    transformer: layout('I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT'),
    impedances: layout('R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1 VMSTAR ANSTAR'),
    winding: layout(`WINDV NOMV ANG ${ratings} COD CONT ${from(35, 'NODE')} RMA RMI VMA VMI NTP TAB`),
    switchedShunt: layout(
      `I ${from(35, 'ID')} MODSW ${from(32, 'ADJM STAT')} VSWHI VSWLO SWREM ${from(35, 'NREG')} RMPCT RMIDNT BINIT`,
    ),
  };
}
