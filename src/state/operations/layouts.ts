// pNFS layouts and their devices.
import { NFS4, NFS4_CALLBACK } from '../../protocols/nfs4/compound.ts';
import { argumentField, type OperationField, resultField } from '../../trace/operation-field.ts';
import { type ByteRange, overlaps, rangeOf, WHOLE_FILE } from '../byte-range.ts';
import { BOTH, type Holding, READ } from '../holding.ts';
import type { HeldFile } from '../server.ts';
import type { Stateid, StateidKind } from '../stateid.ts';
import type { Follower, Step } from '../step.ts';
import { recall } from './delegations.ts';
import { subtract, unite } from './ranges.ts';
import { advance, IO_KINDS, present, readUse, receive, release, settleUse } from './stateids.ts';

const IOMODE_READ = 1;
const IOMODE_ANY = 3;
/** Of LAYOUTRETURN and CB_LAYOUTRECALL. */
const WHOLE_FILE_SYSTEM = 2;
const EVERYTHING = 3;
const MAX_DEVICES_OF_LAYOUT = 64;
const LAYOUT = ['layout'] as const;
const FIRST_LAYOUT: readonly StateidKind[] = [...IO_KINDS, 'layout'];

const got = (path: string): OperationField => resultField(NFS4, 'LAYOUTGET', path);
const inBody = (path: string): OperationField => got(`logr_layout.*.lo_content.loc_body.${path}`);
const returned = (path: string): OperationField => argumentField(NFS4, 'LAYOUTRETURN', path);
const recalled = (path: string): OperationField => argumentField(NFS4_CALLBACK, 'CB_LAYOUTRECALL', path);
const inDevice = (path: string): OperationField =>
  resultField(NFS4, 'GETDEVICEINFO', `gdir_device_addr.da_addr_body.${path}.na_r_addr`);

const ASKED_WITH = argumentField(NFS4, 'LAYOUTGET', 'loga_stateid');
const GOT = { stateid: got('logr_stateid'), returnOnClose: got('logr_return_on_close') };
const SEGMENTS = ['lo_offset', 'lo_length', 'lo_iomode', 'lo_content.loc_type'].map((path) =>
  got(`logr_layout.*.${path}`),
);
const DATA_SERVER = 'ffl_mirrors.*.ffm_data_servers.*';
const DEVICES = [
  'nfl_deviceid',
  `${DATA_SERVER}.ffds_deviceid`,
  'blo_extents.*.bex_vol_id',
  'sl_extents.*.se_vol_id',
  'olo_components.*.oc_object_id.oid_device_id',
].map(inBody);
const HANDLES = ['nfl_fh_list.*', `${DATA_SERVER}.ffds_fh_vers.*`].map(inBody);
const RETURN = {
  iomode: returned('lora_iomode'),
  scope: returned('lora_layoutreturn.lr_returntype'),
  offset: returned('lora_layoutreturn.lr_layout.lrf_offset'),
  length: returned('lora_layoutreturn.lr_layout.lrf_length'),
  stateid: returned('lora_layoutreturn.lr_layout.lrf_stateid'),
  isLeft: resultField(NFS4, 'LAYOUTRETURN', 'lorr_stateid.lrs_present'),
  left: resultField(NFS4, 'LAYOUTRETURN', 'lorr_stateid.lrs_stateid'),
};
const RECALL = {
  iomode: recalled('clora_iomode'),
  scope: recalled('clora_recall.lor_recalltype'),
  handle: recalled('clora_recall.lor_layout.lor_fh'),
  offset: recalled('clora_recall.lor_layout.lor_offset'),
  length: recalled('clora_recall.lor_layout.lor_length'),
  stateid: recalled('clora_recall.lor_layout.lor_stateid'),
};
const COMMITTED = argumentField(NFS4, 'LAYOUTCOMMIT', 'loca_stateid');
const DEVICE_ID = argumentField(NFS4, 'GETDEVICEINFO', 'gdia_device_id');
const ADDRESSES = ['nflda_multipath_ds_list.*.*', 'ffda_netaddrs.*'].map(inDevice);

interface Segment {
  readonly offset: bigint;
  readonly length: bigint;
  readonly iomode: number;
  readonly type: number;
}

/** The layouts in the result of LAYOUTGET. */
function segmentsIn({ walk, index, transaction }: Step): Segment[] {
  const [offsets = [], lengths = [], iomodes = [], types = []] = SEGMENTS.map((field) => walk.places(index, field));
  return types.map((type, nth) => ({
    offset: walk.hyperAt(offsets[nth] ?? 0) ?? 0n,
    length: walk.hyperAt(lengths[nth] ?? 0) ?? 0n,
    iomode: transaction.wordAt(iomodes[nth] ?? 0, 0),
    type: transaction.wordAt(type, 0),
  }));
}

function accessOf(iomode: number): number {
  return iomode === IOMODE_READ ? READ : BOTH;
}

function segmentsOf(stateid: Stateid, iomode: number, range: ByteRange | null): Holding[] {
  return stateid.holdings.filter(
    (each) =>
      (iomode === IOMODE_ANY || each.access === 0 || each.access === accessOf(iomode)) &&
      (range === null || each.range === null || overlaps(each.range, range)),
  );
}

function layoutsOf({ client }: Step): Holding[] {
  return [...client.holdings].filter(({ kind }) => kind === 'layout');
}

function get(step: Step): void {
  const { walk, index } = step;
  const use = readUse(step, step.place(ASKED_WITH), FIRST_LAYOUT, walk.currentHandle(index));
  const isKnown = use?.known != null;
  // An unknown stateid that comes back in the result was a layout's, and must not be taken for an open's.
  const other = walk.bytesAt(step.place(GOT.stateid), 16)?.slice(4);
  if (use && !isKnown && other && step.walk.hasAt(use.place, 4, other)) use.kinds = LAYOUT;
  if (use && (isKnown || use.special !== null || step.status === 'OK')) settleUse(step, use);
  const held = step.status === 'OK' ? step.file() : null;
  const stateid = held && receive(step, step.place(GOT.stateid), 'layout', held);
  if (!stateid) return;
  const ids = DEVICES.flatMap((field) => walk.places(index, field)).flatMap((place) => walk.bytesAt(place, 16) ?? []);
  const devices = [...new Set(ids)].slice(0, MAX_DEVICES_OF_LAYOUT);
  const returnOnClose = step.word(GOT.returnOnClose) === 1;
  for (const { offset, length, iomode, type } of segmentsIn(step)) {
    const layout = step.holding('layout', held, stateid, true);
    layout.range = rangeOf(offset, length);
    layout.access = accessOf(iomode);
    layout.layout = { type, devices, returnOnClose };
    const sameMode = stateid.holdings.filter((each) => each.access === layout.access);
    unite(step, sameMode, layout);
  }
  for (const place of [walk.currentHandle(index), ...HANDLES.flatMap((field) => walk.places(index, field))])
    step.layoutsByHandle.set(walk.hashAt(place), stateid);
}

function giveBack(step: Step): void {
  const { status, book } = step;
  const isDone = status === 'OK' || status === null;
  const scope = step.word(RETURN.scope);
  // Which files a file system has is not known, so all are taken to be in it.
  if (scope >= WHOLE_FILE_SYSTEM && isDone)
    for (const { stateid } of layoutsOf(step)) {
      (stateid as Stateid).isDoubtful ||= scope !== EVERYTHING || step.word(RETURN.iomode) !== IOMODE_ANY;
      release(step, stateid as Stateid);
    }
  const stateid = present(step, RETURN.stateid, LAYOUT);
  const range = rangeOf(step.hyper(RETURN.offset), step.hyper(RETURN.length));
  if (stateid === null || range === null || !isDone) return;
  if (step.word(RETURN.isLeft) === 0) {
    release(step, stateid);
    step.currentStateid = undefined;
    return;
  }
  stateid.isDoubtful ||= status === null;
  receive(step, step.place(RETURN.left), 'layout', book.fileOf(step.host.server, stateid.file.handle, null));
  subtract(step, segmentsOf(stateid, step.word(RETURN.iomode), range), range);
}

function recallLayout(step: Step): void {
  const use = readUse(step, step.place(RECALL.stateid), LAYOUT, step.place(RECALL.handle));
  const seqid = use?.seqid ?? 0;
  const stateid = settleUse(step, use);
  const range = rangeOf(step.hyper(RECALL.offset), step.hyper(RECALL.length));
  if (stateid !== null && seqid !== 0) advance(step, stateid, seqid);
  const ofFile = stateid === null ? [] : segmentsOf(stateid, step.word(RECALL.iomode), range);
  for (const layout of step.word(RECALL.scope) === EVERYTHING ? layoutsOf(step) : ofFile) {
    recall(step, layout);
    // The client has forgotten the layout, which counts as returning it (RFC 5661 section 12.5.5.1).
    if (step.status === 'NOMATCHING_LAYOUT') subtract(step, [layout], range ?? WHOLE_FILE);
  }
}

export function endLayoutsOnClose(step: Step, file: HeldFile): void {
  const own = file.holdings.filter(({ client }) => client === step.client);
  if (own.some(({ kind }) => kind === 'delegation')) return;
  for (const layout of own) if (layout.layout?.returnOnClose) step.book.end(layout, step.mark, 'released');
}

/** A data server may share the metadata server's address and handles, so any I/O under a layout counts as its use. */
export function noteLayoutUse(step: Step): void {
  const { layoutsByHandle, walk, transaction } = step;
  const stateid = layoutsByHandle.get(walk.hashAt(transaction.handlePlace));
  if (stateid === undefined) return;
  step.moveTo(transaction.shape.mainIndex);
  step.observers.layoutUsed.tell(step, stateid);
  if (stateid.end === null) stateid.isUsed = true;
}

export const LAYOUT_FOLLOWERS: Readonly<Record<string, Follower>> = {
  LAYOUTGET: get,
  LAYOUTRETURN: giveBack,
  CB_LAYOUTRECALL: recallLayout,

  LAYOUTCOMMIT(step: Step): void {
    const stateid = present(step, COMMITTED, LAYOUT);
    if (stateid !== null) stateid.isUsed = true;
  },

  GETDEVICEINFO(step: Step): void {
    const { walk, index } = step;
    const id = step.bytes(DEVICE_ID);
    const addresses = ADDRESSES.flatMap((field) => walk.places(index, field)).flatMap((at) => walk.bytesAt(at) ?? []);
    if (id !== null && step.status === 'OK')
      step.host.server.devices.set(id, addresses.slice(0, MAX_DEVICES_OF_LAYOUT));
  },
};
