import { elidedWithin, type MessageBytes, NO_MESSAGE } from './message-bytes.ts';
import {
  type Field,
  fixedSize,
  MAX_BITMAP_WORDS,
  MAX_LIST_LENGTH,
  type Meaning,
  type NestedType,
  type PackedType,
  partsOf,
  type SequenceType,
  UNBOUNDED,
  type UnionType,
  type XdrType,
} from './schema.ts';

/** The word before a handle's bytes. That is its length, except in NFSv2, whose handles have a fixed size. */
export const MARK_HANDLE = 1;
export const MARK_NAME = 2;
export const MARK_STATEID = 3;
export const MARK_SESSION = 4;
export const MARK_OFFSET = 5;
export const MARK_STATUS = 6;
export const MARK_CALLBACK_PROGRAM = 7;
/** The length word of file data. The data itself may not have been captured. */
export const MARK_DATA = 8;

const MARKS: Partial<Record<Meaning, number>> = {
  handle: MARK_HANDLE,
  name: MARK_NAME,
  stateid: MARK_STATEID,
  session: MARK_SESSION,
  offset: MARK_OFFSET,
  status: MARK_STATUS,
  'callback-program': MARK_CALLBACK_PROGRAM,
};

/** A power of two. */
export const MAX_DECISIVE_WORDS = 64;

/** What a scan notes: where the fields with a meaning lie, and whether anything was wrong. Reused for each message. */
export class ScanState {
  /** Pairs of a MARK_ kind and the position of a field, which is wholly captured. */
  marks: Int32Array = new Int32Array(256);
  /** Words of `marks` in use. */
  used = 0;
  /** The positions of the words that the scan read. If they are counted past MAX_DECISIVE_WORDS, some are lost. */
  readonly decisive: Int32Array = new Int32Array(MAX_DECISIVE_WORDS);
  decisiveCount = 0;
  /** Set by a fault inside an opaque, after which the scan went on. */
  flawed = false;
  /** Steps over attributes by their length, so that it neither checks nor marks what is in them. */
  brief = false;
  selector = 0;
  message: MessageBytes = NO_MESSAGE;

  reset(message: MessageBytes): void {
    this.message = message;
    this.used = this.decisiveCount = 0;
    this.flawed = false;
    this.selector = 0;
  }

  mark(kind: number, position: number): void {
    const { used } = this;
    const marks = used < this.marks.length ? this.marks : this.growMarks();
    marks[used] = kind;
    marks[used + 1] = position;
    this.used = used + 2;
  }

  /** Every word on which the course of a scan depends must be read with this. */
  word(view: DataView, position: number): number {
    this.decisive[this.decisiveCount++ & (MAX_DECISIVE_WORDS - 1)] = position;
    return view.getUint32(position);
  }

  /** The position of the first mark of `kind` among the words `from` to `to`, or -1. */
  find(kind: number, from = 0, to: number = this.used): number {
    for (let index = from; index < to; index += 2) {
      if (this.marks[index] === kind) return this.marks[index + 1] as number;
    }
    return -1;
  }

  /** The position after file data of `length` bytes whose first byte is at `position`, or -1. */
  afterData(position: number, length: number, end: number): number {
    const size = length + (-length & 3);
    const kept = size - elidedWithin(this.message, position, size);
    return kept < 0 || kept > end - position ? -1 : position + kept;
  }

  private growMarks(): Int32Array {
    const grown = new Int32Array(this.used * 2);
    grown.set(this.marks);
    this.marks = grown;
    return grown;
  }
}

/** Walks one value from position `at` and returns the position after it, or -1 if it is cut or malformed. */
export type Scanner = (state: ScanState, view: DataView, at: number, end: number) => number;

const FAIL = 'return -1;';
const READ_WORD = `if (p + 4 > e) ${FAIL} n = s.word(v, p); p += 4;`;

function isNoted(type: XdrType): boolean {
  if (type.meaning && (type.meaning in MARKS || type.meaning === 'selector')) return true;
  return partsOf(type).some((part) => isNoted(part.type));
}

/**
 * Writes a scanner's JavaScript. Only numbers from the schema go into the text. `p` is the position, which may
 * run past the end `e` until the next read checks it; `n` is the word just read.
 */
class ScannerSource {
  readonly callees: Scanner[] = [];
  private variables = 0;

  of(type: XdrType): string {
    const size = fixedSize(type);
    const mark = type.meaning && MARKS[type.meaning];
    if (size !== null && !isNoted(type)) return size === 0 ? '' : `p += ${size};`;
    const before = mark === MARK_HANDLE ? 4 : 0;
    if (size !== null && mark) return `if (p + ${size} > e) ${FAIL} s.mark(${mark}, p - ${before}); p += ${size};`;
    if (type.meaning === 'selector') return `${READ_WORD} s.selector = n;`;
    switch (type.kind) {
      case 'opaque':
      case 'text':
        return `${this.length(type.max)} ${mark ? `s.mark(${mark}, p - 4);` : ''} p += (n + 3) & ~3;`;
      case 'data':
        return `${READ_WORD} s.mark(${MARK_DATA}, p - 4); p = s.afterData(p, n, e); if (p < 0) ${FAIL}`;
      case 'bitmap':
        return `${READ_WORD} if (n > ${MAX_BITMAP_WORDS}) ${FAIL} p += n * 4;`;
      case 'struct':
        return type.fields.map((field) => this.of(field.type)).join('\n');
      case 'union':
        return this.union(type);
      case 'array':
      case 'list':
        return this.sequence(type);
      case 'packed':
        return `p = ${this.callee(packedScanner(type))}(s, v, p, e); if (p < 0) ${FAIL}`;
      case 'nested':
        return this.nested(type);
      default:
        throw new Error(`no scanner for a ${type.kind} with the meaning ${type.meaning}`);
    }
  }

  build(body: string): Scanner {
    const names = this.callees.map((_, index) => `f${index}`);
    const source = `return function scan(s, v, p, e) { let n = 0; ${body} return p > e ? -1 : p; };`;
    return new Function(...names, source)(...this.callees);
  }

  private callee(scanner: Scanner): string {
    return `f${this.callees.push(scanner) - 1}`;
  }

  private length(max: number): string {
    return `${READ_WORD} if (n > e - p || n > ${max}) ${FAIL}`;
  }

  private union(type: UnionType): string {
    const body = (arm: Field | null): string => `${arm ? this.of(arm.type) : ''} break;`;
    const cases = [...type.arms].map(([value, arm]) => `case ${value}: ${body(arm)}`);
    const otherwise = type.otherwise === undefined ? FAIL : body(type.otherwise);
    const mark = type.discriminant.type.meaning === 'status' ? `s.mark(${MARK_STATUS}, p - 4);` : '';
    return `${READ_WORD} ${mark} switch (n) { ${cases.join('\n')} default: ${otherwise} }`;
  }

  private nested(type: NestedType): string {
    const cases = [...type.bodies].map(
      ([value, body]) =>
        `case ${value}: if (${this.callee(scannerOf(body))}(s, v, p, p + n) !== p + n) s.flawed = true; break;`,
    );
    return `${this.length(UNBOUNDED)} if (n > 0) switch (s.selector) { ${cases.join('\n')} } p += (n + 3) & ~3;`;
  }

  private sequence(type: SequenceType): string {
    const element = this.of(type.element);
    const i = `i${this.variables++}`;
    if (type.kind === 'list') {
      const more = `${READ_WORD} if (n === 0) break; if (n > 1 || ${i} === ${MAX_LIST_LENGTH}) ${FAIL}`;
      return `for (let ${i} = 0; ; ${i}++) { ${more} ${element} }`;
    }
    const count = `${READ_WORD} if (n > ${Math.min(type.max, MAX_LIST_LENGTH)}) ${FAIL}`;
    return `${count} for (let ${i} = n; ${i} > 0; ${i}--) { if (p > e) ${FAIL} ${element} }`;
  }
}

const compiled = new Map<XdrType, Scanner>();
const compiledInner = new Map<XdrType, Scanner>();

/** The scanner for a type, compiled on first use. */
export function scannerOf(type: XdrType): Scanner {
  let scanner = compiled.get(type);
  if (!scanner) {
    const source = new ScannerSource();
    scanner = source.build(source.of(type));
    compiled.set(type, scanner);
  }
  return scanner;
}

const VARIABLE_MEMBER = -1;
const COUNTED_MEMBER = -2;
const UNKNOWN_MEMBER = -3;

function sizeOfMember(type: XdrType): number {
  if (isNoted(type)) return VARIABLE_MEMBER;
  if ((type.kind === 'text' || type.kind === 'opaque') && type.max === UNBOUNDED) return COUNTED_MEMBER;
  return fixedSize(type) ?? VARIABLE_MEMBER;
}

/** Most members have a fixed size, so a table of sizes does the work and the rest are compiled when met. */
function packedScanner(type: PackedType): Scanner {
  const known = compiledInner.get(type);
  if (known) return known;
  const sizes = new Int16Array(MAX_BITMAP_WORDS * 32).fill(UNKNOWN_MEMBER);
  const scanners = new Array<Scanner | null>(Math.max(...type.members.keys()) + 1).fill(null);
  for (const [bit, member] of type.members) sizes[bit] = sizeOfMember(member.type);

  function scanMembers(
    state: ScanState,
    view: DataView,
    mask: number,
    words: number,
    start: number,
    end: number,
  ): number {
    let at = start;
    for (let index = 0; index < words; index++) {
      for (let word = state.word(view, mask + index * 4) | 0; word !== 0; word &= word - 1) {
        const bit = index * 32 + 31 - Math.clz32(word & -word);
        const size = sizes[bit] as number;
        if (size >= 0) {
          at += size;
          continue;
        }
        if (size === UNKNOWN_MEMBER) return -1;
        if (size === COUNTED_MEMBER) {
          const length = at + 4 > end ? -1 : state.word(view, at) | 0;
          at += 4 + ((length + 3) & ~3);
          if (length < 0 || length > end || at > end) return -1;
          continue;
        }
        scanners[bit] ??= scannerOf((type.members.get(bit) as Field).type);
        at = scanners[bit](state, view, at, end);
        if (at < 0) return -1;
      }
    }
    return at;
  }

  const scanner: Scanner = (state, view, at, end) => {
    if (at + 4 > end) return -1;
    const words = state.word(view, at);
    const start = at + 8 + words * 4;
    if (words > MAX_BITMAP_WORDS || start > end) return -1;
    const length = state.word(view, start - 4);
    if (length > end - start) return -1;
    const after = start + length;
    if (!state.brief && scanMembers(state, view, at + 4, words, start, after) !== after) state.flawed = true;
    return start + ((length + 3) & ~3);
  };
  compiledInner.set(type, scanner);
  return scanner;
}
