import type { Area } from '../layout.ts';
import type { TreeWindow } from '../selected.ts';
import type { State } from '../state.ts';
import { BOLD, block, DIM, fitted, highlight, type Line, span } from '../text/line.ts';
import { heading, rangeNote, selectedLine } from './parts.ts';
import { DIVIDER, type Piece } from './tree-layout.ts';

function frameNote(frame: number): string {
  return frame === 0 ? 'not captured' : `frame ${frame}`;
}

function title({ layout, detail, isWaiting, top, height }: TreeWindow, width: number, hasFocus: boolean): Line {
  const { callFrame, replyFrame, procedure, isCallback } = detail.transaction;
  const note = rangeNote(top, height, layout.rows.length);
  const call = span(` ${frameNote(callFrame)}${isCallback ? ', from the server' : ''}`, DIM);
  const reply = span(` ${isWaiting ? 'awaited' : frameNote(replyFrame)}`, DIM);
  if (layout.split === null)
    return heading([span(procedure, BOLD), call, span(', reply', DIM), reply], note, width, hasFocus);
  return [
    ...heading([span('Arguments', BOLD), call], '', layout.split, hasFocus),
    ...heading([span('Results', BOLD), reply], note, width - layout.split, hasFocus),
  ];
}

export function treePane(state: State, window: TreeWindow, { width, height }: Area): Line[] {
  const { layout, cell, top } = window;
  const hasFocus = state.pane === 'tree';
  const draw = (piece: Piece | null | undefined, room: number): Line => {
    const line = fitted(piece?.line ?? [], room);
    const isSelected = piece?.cell === cell && (hasFocus || state.tree.cursor !== null);
    return highlight(isSelected ? selectedLine(line, hasFocus) : line, state.search);
  };
  const split = layout.split ?? 0;
  const rows = layout.rows
    .slice(top, top + window.height)
    .map((row) =>
      row.length === 1
        ? draw(row[0], width)
        : [...draw(row[0], split), span(DIVIDER, DIM), ...draw(row[1], width - split - 1)],
    );
  return block([title(window, width, hasFocus), ...rows], height);
}
