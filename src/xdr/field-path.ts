// Finds one field of a value by its name in the schema, stepping over what lies before it and building nothing.
import type { MessageBytes } from './message-bytes.ts';
import { type Scanner, ScanState, scannerOf } from './scanner.ts';
import {
  armOf,
  type Field,
  fixedSize,
  isWrapper,
  MAX_BITMAP_WORDS,
  type NestedType,
  type PackedType,
  partsOf,
  type SequenceType,
  type StructType,
  type UnionType,
  type XdrType,
} from './schema.ts';

const scan = new ScanState();
scan.brief = true;

function wordAt({ block, start, end }: MessageBytes, offset: number): number {
  return start + offset + 4 <= end ? block.view.getUint32(start + offset) : -1;
}

/** The offset after the value at `offset`, or -1. */
export function skip(type: XdrType, message: MessageBytes, offset: number): number {
  return skipWith(scannerOf(type), message, offset);
}

function skipWith(scanner: Scanner, message: MessageBytes, offset: number): number {
  scan.message = message;
  scan.used = 0;
  const after = scanner(scan, message.block.view, message.start + offset, message.end);
  return after < 0 ? -1 : after - message.start;
}

const OVER_COUNTED = 0;
const OVER_ANY = 1;
const INTO_ARM = 2;
const INTO_MEMBER = 3;
const INTO_BODY = 4;
/** Discriminants below this are told by a mask. */
const MASKED_ARMS = 30;

/** A move whose length depends on the message. Steps are data and not closures, because a call costs more than most. */
class Step {
  /** The fixed distance to go first. */
  distance = 0;
  readonly kind: number;
  readonly type: XdrType;
  /** The most that a count may be, the mask of the arm's discriminants, the member's bit, or the body's selector. */
  readonly operand: number;
  arm = '';
  /** Of each member, by its bit; -1 where that is not fixed. */
  sizes: readonly number[] = [];
  private scanner: Scanner | null = null;

  constructor(kind: number, type: XdrType, operand = 0) {
    this.kind = kind;
    this.type = type;
    this.operand = operand;
  }

  /** From an offset in the message's kept bytes to another; -1 if there is none, or it was cut off. */
  take(message: MessageBytes, offset: number): number {
    const { kind, operand } = this;
    const word = wordAt(message, offset);
    if (word < 0) return -1;
    if (kind === OVER_COUNTED)
      return word > operand || word > message.end - message.start ? -1 : offset + 4 + ((word + 3) & ~3);
    if (kind === INTO_ARM) {
      const isTaken =
        word < MASKED_ARMS ? (operand >> word) & 1 : armOf(this.type as UnionType, word)?.name === this.arm;
      return isTaken ? offset + 4 : -1;
    }
    if (kind === INTO_MEMBER) return this.findMember(message, offset, word);
    if (kind === INTO_BODY) return scan.selector === operand && word > 0 ? offset + 4 : -1;
    this.scanner ??= scannerOf(this.type);
    return skipWith(this.scanner, message, offset);
  }

  private findMember(message: MessageBytes, offset: number, words: number): number {
    const { operand: wanted, sizes } = this;
    if (words <= wanted >> 5 || words > MAX_BITMAP_WORDS) return -1;
    const holder = wordAt(message, offset + 4 + (wanted >> 5) * 4);
    if (holder < 0 || (holder & (1 << wanted)) === 0) return -1;
    let at = offset + 8 + (words << 2);
    for (let index = 0; ; index++) {
      for (let word = wordAt(message, offset + 4 + index * 4) | 0; word !== 0; word &= word - 1) {
        const bit = index * 32 + 31 - Math.clz32(word & -word);
        if (bit === wanted) return at;
        const size = sizes[bit] as number;
        const member = size < 0 ? (this.type as PackedType).members.get(bit) : null;
        if (member === undefined) return -1;
        at = member === null ? at + size : skip(member.type, message, at);
        if (at < 0) return -1;
      }
    }
  }
}

/** One name of a path: how to get there, and what is there. A number is a fixed distance. */
interface Leg {
  readonly steps: readonly (Step | number)[];
  readonly type: XdrType;
}

function over({ type }: Field): (Step | number)[] {
  // A selector is read, not just passed, since it says what a later body holds.
  const size = type.meaning === 'selector' ? null : fixedSize(type);
  if (size !== null) return [size];
  if (type.kind === 'struct') return type.fields.flatMap(over);
  if (type.kind !== 'opaque' && type.kind !== 'text') return [new Step(OVER_ANY, type)];
  return [new Step(OVER_COUNTED, type, Math.min(type.max, 2 ** 30 - 1))];
}

function intoStruct({ fields }: StructType, name: string): Leg | null {
  const index = fields.findIndex((field) => field.name === name);
  return index < 0 ? null : { steps: fields.slice(0, index).flatMap(over), type: (fields[index] as Field).type };
}

function intoUnion(type: UnionType, name: string): Leg | null {
  if (type.discriminant.name === name) return { steps: [], type: type.discriminant.type };
  for (const arm of [...type.arms.values(), type.otherwise]) {
    const inside = arm && (isWrapper(arm) ? intoStruct(arm.type, name) : arm.name === name && { ...arm, steps: [] });
    if (!inside) continue;
    let mask = 0;
    for (let value = 0; value < MASKED_ARMS; value++) if (armOf(type, value)?.name === arm.name) mask |= 1 << value;
    const enter = new Step(INTO_ARM, type, mask);
    enter.arm = arm.name;
    return { steps: [enter, ...inside.steps], type: inside.type };
  }
  return null;
}

function intoPacked(type: PackedType, name: string): Leg | null {
  const sizes: number[] = [];
  for (const [bit, member] of type.members) {
    if (member.name !== name) continue;
    for (let before = 0; before < bit; before++) {
      const earlier = type.members.get(before);
      sizes.push((earlier && fixedSize(earlier.type)) ?? -1);
    }
    const find = new Step(INTO_MEMBER, type, bit);
    find.sizes = sizes;
    return { steps: [find], type: member.type };
  }
  return null;
}

function intoNested(type: NestedType, name: string): Leg | null {
  for (const [selector, body] of type.bodies) {
    const inside = legOf(body, name);
    if (inside !== null) return { steps: [new Step(INTO_BODY, type, selector), ...inside.steps], type: inside.type };
  }
  return null;
}

function legOf(type: XdrType, name: string): Leg | null {
  if (type.kind === 'struct') return intoStruct(type, name);
  if (type.kind === 'union') return intoUnion(type, name);
  if (type.kind === 'packed') return intoPacked(type, name);
  return type.kind === 'nested' ? intoNested(type, name) : null;
}

/**
 * A field inside a type, such as `claim.delegate_cur_info.file` or `obj_attributes.size`. `*` stands for every element
 * of an array or list, and the empty path for the value itself.
 */
export class FieldPath {
  /** Of the field. */
  readonly type: XdrType;
  /** How far into the value the field lies; -1 if that depends on the message. */
  readonly fixedOffset: number;
  private readonly steps: Step[] = [];
  /** From the last step to the field. */
  private distance = 0;
  /** The sequence that `steps` lead to, and the rest of the path inside each of its elements. */
  private readonly each: { readonly sequence: SequenceType; readonly rest: FieldPath } | null = null;

  constructor(root: XdrType, path: string) {
    const names = path === '' ? [] : path.split('.');
    let type = root;
    for (const [index, name] of names.entries()) {
      if (name === '*' && (type.kind === 'array' || type.kind === 'list')) {
        this.each = { sequence: type, rest: new FieldPath(type.element, names.slice(index + 1).join('.')) };
        type = this.each.rest.type;
        break;
      }
      const leg = legOf(type, name);
      if (leg === null) throw new Error(`${path}: no ${name} among ${partsOf(type).map((part) => part.name)}`);
      for (const step of leg.steps) this.append(step);
      type = leg.type;
    }
    this.type = type;
    this.fixedOffset = this.steps.length === 0 && this.each === null ? this.distance : -1;
  }

  /** The field's offset in the value at `offset`; -1 if the value lacks it. With `*`, that of the first. */
  find(message: MessageBytes, offset: number): number {
    return this.each === null ? this.follow(message, offset) : (this.findAll(message, offset)[0] ?? -1);
  }

  findAll(message: MessageBytes, offset: number, found: number[] = []): number[] {
    let at = this.follow(message, offset);
    if (at < 0) return found;
    if (this.each === null) {
      found.push(at);
      return found;
    }
    const { sequence, rest } = this.each;
    const isList = sequence.kind === 'list';
    let left = isList ? Number.POSITIVE_INFINITY : wordAt(message, at);
    if (!isList) at += 4;
    for (; left > 0 && at >= 0 && (!isList || wordAt(message, at) === 1); left--) {
      if (isList) at += 4;
      rest.findAll(message, at, found);
      at = skip(sequence.element, message, at);
    }
    return found;
  }

  private follow(message: MessageBytes, offset: number): number {
    const { steps } = this;
    let at = offset;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index] as Step;
      at = step.take(message, at + step.distance);
      if (at < 0) return -1;
    }
    at += this.distance;
    return message.start + at + 4 <= message.end ? at : -1;
  }

  private append(step: Step | number): void {
    if (typeof step === 'number') {
      this.distance += step;
      return;
    }
    step.distance = this.distance;
    this.distance = 0;
    this.steps.push(step);
  }
}
