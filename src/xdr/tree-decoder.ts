import { elidedWithin, type Loss, type MessageBytes, offsetOf } from './message-bytes.ts';
import {
  armOf,
  type CountedType,
  type Field,
  isWrapper,
  MAX_BITMAP_WORDS,
  MAX_LIST_LENGTH,
  type NestedType,
  type PackedType,
  padded,
  type SequenceType,
  UNBOUNDED,
  type UnionType,
  type XdrType,
} from './schema.ts';
import type { DecodeProblem, ProblemKind, TreeNode } from './tree.ts';
import { bitName, bitsOf, bytesToText, flagNames, hyperText, type Value } from './values.ts';

/** Fields in the tree of one message. */
const MAX_TREE_NODES = 3_000_000;
const MAX_PROBLEMS = 100;

const LOSS_DETAILS: Readonly<Record<Loss, string>> = {
  truncated: 'the snap length cut the message here',
  gap: 'packets with this part of the message are missing from the capture',
  limit: 'the message is larger than nfscope keeps',
};

/** Unwinds to the nearest point from which decoding can go on. Not an Error, whose stack trace is costly. */
const STOP = Symbol('stop');

/** Decodes a message field by field. After a problem, the nodes read so far stay in the tree. */
export class TreeDecoder {
  readonly problems: DecodeProblem[] = [];
  /** Block position of the next field. */
  position: number;
  /** Where the bytes being read end: the message, or the opaque that we are inside. */
  end: number;
  private readonly message: MessageBytes;
  private readonly view: DataView;
  private readonly withData: boolean;
  private readonly path: string[] = [];
  private selector = 0;
  private nodes = 0;
  private insideOpaque = false;

  /** With `withData`, file data decodes to hex and not to its length. */
  constructor(message: MessageBytes, withData = false) {
    this.message = message;
    this.view = message.block.view;
    this.position = message.start;
    this.end = message.end;
    this.withData = withData;
  }

  /** Decodes one value and adds it to `parent`. False if decoding cannot go on after it. */
  read(parent: TreeNode[], name: string, type: XdrType): boolean {
    const depth = this.path.length;
    try {
      this.field(parent, name, type);
      return true;
    } catch (thrown) {
      if (thrown !== STOP) throw thrown;
      this.path.length = depth;
      return false;
    }
  }

  report(kind: ProblemKind, field: string, position: number, detail: string): void {
    if (this.problems.length >= MAX_PROBLEMS) return;
    this.problems.push({ kind, field, offset: offsetOf(this.message, position), detail });
  }

  /** Reports a loss that no field ran into. */
  reportLoss(loss: Loss, field: string): void {
    this.report(loss, field, this.message.end, LOSS_DETAILS[loss]);
  }

  private get fieldPath(): string {
    return this.path.join('.').replace(/\.(\d+)/g, '[$1]');
  }

  private stop(kind: ProblemKind, position: number, detail: string): never {
    this.report(kind, this.fieldPath, position, detail);
    throw STOP;
  }

  /** Whether the capture, and not the sender, is to blame when the bytes run out. */
  private get isLost(): boolean {
    return this.message.cut !== null && this.end === this.message.end && !this.insideOpaque;
  }

  private runOut(count: number, fieldStart: number): never {
    const { cut } = this.message;
    if (cut && this.isLost) this.stop(cut, fieldStart, LOSS_DETAILS[cut]);
    const left = Math.max(this.end - this.position, 0);
    const where = this.insideOpaque ? 'the enclosing opaque' : 'the message';
    this.stop('malformed', fieldStart, `needs ${count} bytes, but ${where} has only ${left} left`);
  }

  /** Steps over `count` bytes and returns their position. */
  private take(count: number, fieldStart: number = this.position): number {
    const at = this.position;
    if (count > this.end - at) this.runOut(count, fieldStart);
    this.position = at + count;
    return at;
  }

  private word(): number {
    return this.view.getUint32(this.take(4));
  }

  private count(max: number, limit: number, unit: string): number {
    const at = this.position;
    const count = this.word();
    if (count > max) this.stop('malformed', at, `has ${count} ${unit}; at most ${max} are allowed`);
    if (count <= limit) return count;
    if (count * 4 > this.message.size)
      this.stop('malformed', at, `claims ${count} ${unit}, more than the message holds`);
    this.stop('limit', at, `has ${count} ${unit}; nfscope reads at most ${limit}`);
  }

  private present(): boolean {
    const flag = this.word();
    if (flag > 1) this.stop('malformed', this.position - 4, `${flag} stands where TRUE or FALSE should`);
    return flag === 1;
  }

  private field(parent: TreeNode[], name: string, type: XdrType): void {
    this.path.push(name);
    if (++this.nodes > MAX_TREE_NODES)
      this.stop('limit', this.position, `nfscope shows at most ${MAX_TREE_NODES} fields`);
    this.value(parent, name, type);
    this.path.pop();
  }

  private leaf(parent: TreeNode[], name: string, type: XdrType, from: number, value: Value): void {
    const { start } = this.message;
    parent.push({ name, type, start: from - start, end: this.position - start, value, children: null });
  }

  private value(parent: TreeNode[], name: string, type: XdrType): void {
    const from = this.position;
    switch (type.kind) {
      case 'nested':
        this.nested(parent, name, type);
        return;
      case 'data':
        this.data(parent, name, type);
        return;
      case 'struct':
      case 'union':
      case 'array':
      case 'list':
      case 'packed':
        this.branch(parent, name, type);
        return;
      default:
        this.leaf(parent, name, type, from, this.scalar(type));
    }
  }

  private branch(parent: TreeNode[], name: string, type: XdrType): void {
    const { start } = this.message;
    const children: TreeNode[] = [];
    const node: TreeNode = { name, type, start: this.position - start, end: 0, value: null, children };
    parent.push(node);
    try {
      if (type.kind === 'struct') this.fields(children, type.fields);
      else if (type.kind === 'union') this.union(children, type);
      else if (type.kind === 'array' || type.kind === 'list') this.elements(children, type);
      else if (type.kind === 'packed' && !this.packed(children, type) && children.length === 0) parent.pop();
    } catch (thrown) {
      // An empty list or struct would pass for a value that was read.
      if (children.length === 0) parent.pop();
      throw thrown;
    } finally {
      node.end = this.position - start;
    }
  }

  private fields(children: TreeNode[], fields: readonly Field[]): void {
    for (const field of fields) this.field(children, field.name, field.type);
  }

  private scalar(type: XdrType): Value {
    const { view } = this;
    const { bytes } = this.message.block;
    const from = this.position;
    switch (type.kind) {
      case 'int32':
        return this.word() | 0;
      case 'bool':
        return this.word() !== 0;
      case 'uint64':
      case 'int64':
        return hyperText(view, this.take(8), type.kind === 'int64');
      case 'enum': {
        const value = this.word();
        if (type.meaning === 'selector') this.selector = value;
        return type.names.get(value) ?? value;
      }
      case 'flags':
        return flagNames(type, this.word());
      case 'bitmap':
        return this.bits().map((bit) => bitName(type, bit));
      case 'fixed':
        return bytes.toString('hex', this.take(padded(type.size)), from + type.size);
      case 'opaque':
      case 'text': {
        const length = this.count(type.max, UNBOUNDED, 'bytes');
        const at = this.take(padded(length), from);
        return type.kind === 'text' ? bytesToText(bytes, at, at + length) : bytes.toString('hex', at, at + length);
      }
      default:
        return this.word();
    }
  }

  private bits(): number[] {
    const from = this.position;
    const words = this.count(UNBOUNDED, MAX_BITMAP_WORDS, 'words');
    return bitsOf(this.view, this.take(words * 4, from), words);
  }

  private data(parent: TreeNode[], name: string, type: CountedType): void {
    const { message } = this;
    const from = this.position;
    const length = this.word();
    const at = this.position;
    const elided = elidedWithin(message, at, padded(length));
    const kept = padded(length) - elided;
    if (kept < 0 || kept > this.end - at) {
      // The length is worth showing even when the data was not captured.
      if (this.isLost && length <= message.size) this.leaf(parent, name, type, from, length);
      this.runOut(padded(length), from);
    }
    this.position += kept;
    const isShown = this.withData && elided === 0;
    this.leaf(parent, name, type, from, isShown ? message.block.bytes.toString('hex', at, at + length) : length);
    if (elided > 0 && message.dataLoss) {
      this.report(message.dataLoss, this.fieldPath, from, 'some of the file data was not captured');
    }
  }

  private union(children: TreeNode[], type: UnionType): void {
    const at = this.position;
    this.field(children, type.discriminant.name, type.discriminant.type);
    const value = this.view.getUint32(at);
    const arm = armOf(type, value);
    if (arm === undefined) {
      this.path.push(type.discriminant.name);
      this.stop('malformed', at, `${value} is not a value that this union allows`);
    }
    if (arm && isWrapper(arm)) this.fields(children, arm.type.fields);
    else if (arm) this.field(children, arm.name, arm.type);
  }

  private elements(children: TreeNode[], type: SequenceType): void {
    if (type.kind === 'array') {
      const count = this.count(type.max, MAX_LIST_LENGTH, 'elements');
      for (let index = 0; index < count; index++) this.field(children, String(index), type.element);
      return;
    }
    for (let index = 0; this.present(); index++) {
      if (index === MAX_LIST_LENGTH) this.stop('limit', this.position, `nfscope reads at most ${index} elements`);
      this.field(children, String(index), type.element);
    }
  }

  /** False if some of the values that the bitmap announces could not be read. */
  private packed(children: TreeNode[], type: PackedType): boolean {
    const bits = this.bits();
    this.withinOpaque(() => {
      for (const bit of bits) {
        const member = type.members.get(bit);
        if (!member)
          this.stop(
            'unknown-attribute',
            this.position,
            `number ${bit} is unknown, so the values from here on cannot be read`,
          );
        this.field(children, member.name, member.type);
      }
    });
    return children.length === bits.length;
  }

  private nested(parent: TreeNode[], name: string, type: NestedType): void {
    const body = type.bodies.get(this.selector);
    const isEmpty = this.position + 4 <= this.end && this.view.getUint32(this.position) === 0;
    if (body && !isEmpty) this.withinOpaque(() => this.value(parent, name, body));
    else this.value(parent, name, { kind: 'opaque', max: UNBOUNDED });
  }

  /** Decodes the XDR inside an opaque. Its length is known, so a fault in there need not stop the message. */
  private withinOpaque(decode: () => void): void {
    const from = this.position;
    const length = this.word();
    const start = this.position;
    if (padded(length) > this.end - start) {
      if (this.isLost) decode();
      this.position = start;
      this.runOut(padded(length), from);
    }
    const { end, insideOpaque } = this;
    const depth = this.path.length;
    this.end = start + length;
    this.insideOpaque = true;
    try {
      decode();
      const left = this.end - this.position;
      if (left > 0)
        this.report(
          'malformed',
          this.fieldPath,
          from,
          `is ${length} bytes long, but its values fill only ${length - left}`,
        );
    } catch (thrown) {
      if (thrown !== STOP || this.nodes > MAX_TREE_NODES) throw thrown;
      this.path.length = depth;
    } finally {
      this.end = end;
      this.insideOpaque = insideOpaque;
    }
    this.position = start + padded(length);
  }
}
