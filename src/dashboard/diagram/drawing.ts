/** What a diagram shows, element by element in the network's order. */
export interface Drawing {
  buses: BusSymbol[];
  corridors: CorridorSymbol[];
}

export interface ElementSymbol {
  colour: string;
  /** Sets an element apart as new, with a short text such as "+2". */
  badge: { text: string; colour: string } | null;
  /** A title, then facts. */
  tooltip: string[];
}

export interface BusSymbol extends ElementSymbol {
  label: string;
  generates: boolean;
}

export interface CorridorSymbol extends ElementSymbol {
  from: number;
  to: number;
  /** One stroke each. A corridor with neither circuits nor a badge is not drawn. */
  circuits: number;
}

/** One element of a drawing. */
export interface DrawnElement {
  kind: keyof Drawing;
  position: number;
}
