/** What a diagram shows, element by element in the network's order. */
export interface Drawing {
  buses: BusMark[];
  corridors: CorridorMark[];
}

export interface Mark {
  colour: string;
  /** Sets an element apart as new, with a short text such as "+2". */
  badge: { text: string; colour: string } | null;
  /** A title, then facts. */
  tooltip: string[];
}

export interface BusMark extends Mark {
  label: string;
  generates: boolean;
}

export interface CorridorMark extends Mark {
  from: number;
  to: number;
  /** One stroke each. A corridor with neither circuits nor a badge is not drawn. */
  circuits: number;
}

/** One element of a drawing. */
export interface Target {
  kind: keyof Drawing;
  position: number;
}
