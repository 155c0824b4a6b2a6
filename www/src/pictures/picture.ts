// A picture as boxes and arrows, before and after it is laid out. Its text is monospaced, so sizes follow from lengths.

export const CHARACTER_PIXELS = 7.25;
export const TITLE_PIXELS = 26;
export const LINE_PIXELS = 17;
export const INSET_PIXELS = 10;
const MAX_CHARACTERS = 48;

export interface Line {
  text: string;
  /** Stands at the right edge. */
  note?: string;
  strong?: boolean;
}

export interface Box {
  id: string;
  title: string;
  lines?: Line[];
  look?: "solid" | "plain" | "hollow" | "value";
}

export interface Arrow {
  from: string;
  to: string;
  label?: string;
  dashed?: boolean;
}

export interface Picture {
  /** Which way the arrows point. */
  direction: "LR" | "RL" | "TB";
  boxes: Box[];
  arrows: Arrow[];
}

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Drawing extends Size {
  /** Each with its top left corner. */
  boxes: (Box & Point & Size)[];
  /** Each with its SVG path, and the place of its label. */
  arrows: (Arrow & { path: string; middle: Point })[];
}

export function shorten(text: string): string {
  const line = text.replace(/\s+/g, " ");
  if (line.length <= MAX_CHARACTERS) return line;
  return `${line.slice(0, MAX_CHARACTERS / 2 - 1)}…${line.slice(-MAX_CHARACTERS / 2)}`;
}

export function sizeOf({ title, lines = [] }: Box): Size {
  const lengths = lines.map(({ text, note }) => shorten(text).length + (note ? note.length + 2 : 0));
  return {
    width: Math.max(shorten(title).length, ...lengths) * CHARACTER_PIXELS + 2 * INSET_PIXELS,
    height: TITLE_PIXELS + (lines.length > 0 ? lines.length * LINE_PIXELS + 8 : 0),
  };
}
