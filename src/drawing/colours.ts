/** For what is painted, and for its legends. Each hue has one meaning throughout the dashboard and the report. */
export const COLOURS = {
  ink: '#14284b',
  muted: '#5f6f86',
  grid: '#e8ecf2',
  paper: '#ffffff',
  idle: '#a9b4c4',
  built: '#0b8f8a',
  uprated: '#2167d1',
  retired: '#6b5b4d',
  moved: '#a86a00',
  other: '#7a4fd3',
  busy: '#e5b32b',
  full: '#ec7a1c',
  violation: '#d12f3f',
};

export const FONT_FAMILY = 'Inter, system-ui, sans-serif';

/** The same colour, mostly transparent. */
export function translucent(colour: string): string {
  return `${colour}45`;
}
