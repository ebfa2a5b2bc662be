// An ended holding as a row of plain values. As an object, with its stateid, marks and file, it takes many times the room.
import { type Client, Owner } from './client.ts';
import { pathOf } from './entries.ts';
import { Holding } from './holding.ts';
import type { Mark } from './mark.ts';
import { HeldFile } from './server.ts';
import { Stateid } from './stateid.ts';

export type Row = readonly [
  note: object | null,
  kind: Holding['kind'],
  client: Client,
  place: HeldFile | string,
  isGrant: boolean,
  callFrame: number,
  frame: number,
  time: number,
  toFrame: number,
  toTime: number,
  recallFrame: number | null,
  other: string | null,
  owner: string | null,
  offset: string | null,
  end: string | null,
  layout: string | null,
  ending: Holding['ending'],
  access: Holding['access'],
  deny: Holding['deny'],
  isOlderThanCapture: boolean,
  isReclaimed: boolean,
];

/** Sessions, copies and waits go on changing. */
export function isPackable({ session, copy, waiters }: Holding): boolean {
  return session === null && copy === null && waiters === null;
}

/** What an entry shows. The client stays an object, since it may get another ID, as does a file that may get another path. */
export function rowOf(holding: Holding, note: object | null): Row {
  const { firstSeen, range, layout } = holding;
  const [file, to] = [holding.file as HeldFile, holding.to as Mark];
  return [
    note,
    holding.kind,
    holding.client,
    file.holdings.length > 0 ? file : pathOf(file),
    holding.from !== null,
    firstSeen.callFrame,
    firstSeen.frame,
    firstSeen.time,
    to.frame,
    to.time,
    holding.recall?.callFrame ?? null,
    holding.stateid?.other ?? null,
    holding.owner?.name ?? null,
    range && String(range.offset),
    range && String(range.end),
    layout && JSON.stringify(layout),
    holding.ending,
    holding.access,
    holding.deny,
    holding.isOlderThanCapture,
    holding.isReclaimed,
  ];
}

/** A stand-in that gives the same entry, and is held at the same frames. */
export function holdingOf(row: Row): Holding {
  const [, kind, client, place, isGrant, callFrame, frame, time, toFrame, toTime, recallFrame, ...rest] = row;
  const [other, owner, offset, end, layout, ending, access, deny, isOlderThanCapture, isReclaimed] = rest;
  const markAt = (callFrame: number, frame: number, time: number): Mark => ({
    op: '',
    callFrame,
    frame,
    callTime: time,
    time,
  });
  const file = typeof place === 'string' ? new HeldFile('') : place;
  if (typeof place === 'string') file.path = place;
  const holding = new Holding(kind, client, file, markAt(callFrame, frame, time), isGrant);
  holding.to = markAt(toFrame, toFrame, toTime);
  if (recallFrame !== null) holding.recall = markAt(recallFrame, recallFrame, time);
  if (other !== null) holding.stateid = new Stateid(other, client, file, null, holding.firstSeen, isGrant);
  if (owner !== null) holding.owner = new Owner(owner);
  if (offset !== null && end !== null) holding.range = { offset: BigInt(offset), end: BigInt(end) };
  if (layout !== null) holding.layout = JSON.parse(layout);
  return Object.assign(holding, { ending, access, deny, isOlderThanCapture, isReclaimed });
}
