import { InputError } from '../../src/capture/input-error.ts';
import { type Area, paneAreas } from '../layout.ts';
import type { Model } from '../model/model.ts';
import { treeWindow } from '../selected.ts';
import type { State } from '../state.ts';
import { DIM, fitted, type Line, span } from '../text/line.ts';
import { hexPane } from './hex-pane.ts';
import { listPane } from './list-pane.ts';
import { notice, whyEmpty } from './parts.ts';
import { DIVIDER } from './tree-layout.ts';
import { treePane } from './tree-pane.ts';

export function transactionsView(state: State, model: Model, body: Area): Line[] {
  const { list, tree, hex } = paneAreas(state);
  const window = treeWindow(state, model);
  if (window === null) return list ? listPane(state, model, body) : notice(whyEmpty(state, model), body);
  const upper = list ? listPane(state, model, list) : [];
  if (window instanceof InputError)
    return [...upper, ...notice([window.message], { ...body, height: body.height - upper.length })];
  const fields = tree ? treePane(state, window, tree) : [];
  const bytes = hex ? hexPane(state, window, hex) : [];
  if (!tree || tree.y !== hex?.y) return [...upper, ...fields, ...bytes];
  const beside = (line: Line, row: number): Line => [
    ...fitted(line, tree.width),
    span(row === 0 ? ' ' : DIVIDER, DIM),
    ...(bytes[row] ?? []),
  ];
  return [...upper, ...fields.map(beside)];
}
