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

/** The offset of each field in each kind of record of a version. */
export function layoutsOf(version: number): Record<RecordKind, Map<string, number>> {
  const layouts = Object.entries(fieldsOf(version)).map(([kind, names]) => [
    kind,
    new Map(
      names
        .trim()
        .split(/ +/)
        .map((name, offset) => [name, offset]),
    ),
  ]);
  return Object.fromEntries(layouts) as Record<RecordKind, Map<string, number>>;
}

export type RecordKind =
  | 'bus'
  | 'load'
  | 'fixedShunt'
  | 'generator'
  | 'branch'
  | 'switch'
  | 'transformer'
  | 'impedances'
  | 'winding'
  | 'area'
  | 'twoTerminalDc'
  | 'converter'
  | 'vscDc'
  | 'vscConverter'
  | 'facts'
  | 'switchedShunt';

/** The fields in order and under PSS/E's names, as far as the last that is read or written. */
function fieldsOf(version: number): Record<RecordKind, string> {
  const from = (first: number, names: string, before = ''): string => (version >= first ? names : before);
  const ratings = `RATEA RATEB ${'- '.repeat(version >= 34 ? 10 : 1)}`;
  const owners = 'O1 F1 O2 F2 O3 F3 O4 F4';
  const blocks = [1, 2, 3, 4, 5, 6, 7, 8].map((block) => `${from(35, `S${block}`)} N${block} B${block}`).join(' ');
  return {
    bus: `I NAME BASKV IDE ${from(31, 'AREA ZONE OWNER VM VA', 'GL BL AREA ZONE VM VA OWNER')} ${from(33, 'NVHI NVLO EVHI EVLO')}`,
    load: `I ID STATUS AREA ZONE PL QL IP IQ YP YQ OWNER ${from(32, 'SCALE')} ${from(33, 'INTRPT')} ${from(34, 'DGENP DGENQ DGENF')}`,
    fixedShunt: 'I ID STATUS GL BL',
    generator: `I ID PG QG QT QB VS IREG ${from(35, 'NREG')} MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB ${from(35, 'BASLOD')} ${owners} WMOD WPF`,
    branch: `I J CKT R X B ${from(34, 'NAME')} ${ratings} GI BI GJ BJ ST ${from(31, 'MET')} LEN ${owners}`,
    switch: `I J CKT X ${ratings} ST`,
    transformer: `I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT ${owners} ${from(33, 'VECGRP')} ${from(35, 'ZCOD')}`,
    impedances: 'R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1 VMSTAR ANSTAR',
    winding: `WINDV NOMV ANG ${ratings} COD CONT ${from(35, 'NODE')} RMA RMI VMA VMI NTP TAB CR CX ${from(32, 'CNXA')}`,
    area: 'I ISW PDES PTOL ARNAME',
    twoTerminalDc: 'NAME MDC RDC SETVL VSCHD VCMOD RCOMP DELTI',
    converter: `IP NB ANMX ANMN RC XC EBAS TR TAP TMX TMN STP IC ${from(35, 'ND')} IF IT ID XCAP`,
    vscDc: `NAME MDC RDC ${owners}`,
    vscConverter: `IBUS TYPE MODE DCSET ACSET ALOSS BLOSS MINLOSS SMAX IMAX PWF MAXQ MINQ REMOT ${from(35, 'NREG')} RMPCT`,
    facts: `NAME I J MODE PDES QDES VSET SHMX TRMX VTMN VTMX VSMX IMX LINX RMPCT OWNER SET1 SET2 VSREF ${from(31, 'REMOT')}`,
    switchedShunt: `I ${from(35, 'ID')} MODSW ${from(32, 'ADJM STAT')} VSWHI VSWLO SWREM ${from(35, 'NREG')} RMPCT RMIDNT BINIT ${blocks}`,
  };
}
