/** What a diagram shows, element by element in the network's order. */
export interface Drawing {
  buses: BusSymbol[];
  /** The corridors, and after them the HVDC links. */
  corridors: CorridorSymbol[];
}

export interface ElementSymbol {
  colour: string;
  /** Sets an element apart as new, with a short text such as "+2". */
  badge: { text: string; colour: string } | null;
  /** It is in violation in some case, if not in the one that is drawn. */
  troubled?: boolean;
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
  /** An HVDC link, or a corridor whose circuits are all retired. It has one broken stroke. */
  dashed?: boolean;
}

/** One element of a drawing. */
export interface DrawnElement {
  kind: keyof Drawing;
  position: number;
}

/** A label, a colour, and the shape of its swatch. */
export type LegendEntry = [string, string, 'line' | 'dashed' | 'band' | 'hollow' | 'disc' | 'tick'];
