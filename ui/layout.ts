// Where things are on the screen. Views draw by it, and keys and clicks are read by it.
import type { Pane, State } from './state.ts';

export interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export const MIN_COLUMNS = 40;
export const MIN_ROWS = 10;
export const TABS_ROW = 0;
export const FILTER_ROW = 1;
/** From this width the bytes stand beside the tree, and from the next they have 16 to a line. */
const HEX_BESIDE_COLUMNS = 140;
const WIDE_HEX_COLUMNS = 190;
const LIST_SHARE = 0.42;

export function clamp(value: number, least: number, most: number): number {
  return Math.max(Math.min(value, most), least);
}

export function contains({ x, y, width, height }: Area, point: { readonly x: number; readonly y: number }): boolean {
  return point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
}

/** The first line to show so that lines `from` up to `to` are in view, moving as little as possible from `top`. */
export function scrolledTo(top: number, from: number, to: number, height: number, length: number): number {
  return clamp(Math.min(Math.max(top, to - height), from), 0, length - height);
}

/** Between the filter and the key hints. */
export function bodyArea({ size }: State): Area {
  return { x: 0, y: FILTER_ROW + 1, width: size.columns, height: Math.max(size.rows - 3, 0) };
}

export function splitArea(area: Area, upperHeight: number): [Area, Area] {
  const height = clamp(upperHeight, 0, area.height);
  return [
    { ...area, height },
    { ...area, y: area.y + height, height: area.height - height },
  ];
}

/** Columns for a line of that many bytes: its offset, the digits in words of four bytes, and the characters. */
export function hexWidth(bytes: number): number {
  return 8 + (bytes / 4) * 13 + bytes;
}

export function isHexShown({ showsHex, size }: State): boolean {
  return showsHex ?? size.columns >= HEX_BESIDE_COLUMNS;
}

/** Each area's first line is its heading. */
export function paneAreas(state: State): Partial<Record<Pane, Area>> {
  const body = bodyArea(state);
  if (state.isZoomed) return { [state.pane]: body };
  const hasHex = isHexShown(state);
  if (hasHex && body.width < HEX_BESIDE_COLUMNS) {
    const [list, lower] = splitArea(body, Math.max(Math.round(body.height / 4), 2));
    const [tree, hex] = splitArea(lower, Math.round(lower.height * 0.6));
    return { list, tree, hex };
  }
  const [list, lower] = splitArea(body, Math.round(body.height * LIST_SHARE));
  if (!hasHex) return { list, tree: lower };
  const width = hexWidth(body.width >= WIDE_HEX_COLUMNS ? 16 : 8);
  return { list, tree: { ...lower, width: body.width - width - 1 }, hex: { ...lower, x: body.width - width, width } };
}

/** A pane's area, or the whole body while a zoomed pane hides it. */
export function paneArea(state: State, pane: Pane): Area {
  return paneAreas(state)[pane] ?? bodyArea(state);
}
