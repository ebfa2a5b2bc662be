import type { LazyState } from '../../analysis/state-listing.ts';

function* arrayParts(items: Iterable<unknown>): Generator<string> {
  let isEmpty = true;
  for (const item of items) {
    yield `${isEmpty ? '[' : ','}${`\n${JSON.stringify(item, null, 2)}`.replaceAll('\n', '\n    ')}`;
    isEmpty = false;
  }
  yield isEmpty ? '[]' : '\n  ]';
}

/** What `JSON.stringify` gives with an indent of two, an entry at a time. */
export function* stateJson({ state, otherWaiters }: LazyState): Generator<string> {
  yield '{\n  "state": ';
  yield* arrayParts(state);
  yield ',\n  "otherWaiters": ';
  yield* arrayParts(otherWaiters);
  yield '\n}\n';
}
