/** What `putLiteral` may write past the text. */
export const LITERAL_SLACK = 16;
const PIECE_BYTES = 32;

/**
 * Text that is written again and again, kept as doubles so that it is copied eight bytes at a time. They are fields and
 * not an array, since a turn of a loop costs V8 more than a copy does. UTF-8 has no byte 0xff, so only a DEL could
 * make a NaN, whose bits need not survive. No literal has one.
 */
export class Literal {
  readonly length: number;
  readonly first: number = Number.NaN;
  readonly second: number = Number.NaN;
  readonly third: number = Number.NaN;
  readonly fourth: number = Number.NaN;
  readonly rest: Literal | null;

  constructor(text: string | Buffer) {
    const bytes = typeof text === 'string' ? Buffer.from(text) : text;
    const piece = Buffer.concat([bytes], PIECE_BYTES);
    this.length = bytes.length;
    this.first = piece.readDoubleLE(0);
    this.second = piece.readDoubleLE(8);
    this.third = piece.readDoubleLE(16);
    this.fourth = piece.readDoubleLE(24);
    this.rest = bytes.length > PIECE_BYTES ? new Literal(bytes.subarray(PIECE_BYTES)) : null;
  }
}

/** Returns where the text ends. */
export function putLiteral(view: DataView, from: number, literal: Literal): number {
  let at = from;
  for (let piece: Literal | null = literal; piece !== null; piece = piece.rest) {
    view.setFloat64(at, piece.first, true);
    view.setFloat64((at + 8) | 0, piece.second, true);
    if (piece.length <= 16) break;
    view.setFloat64((at + 16) | 0, piece.third, true);
    view.setFloat64((at + 24) | 0, piece.fourth, true);
    at = (at + PIECE_BYTES) | 0;
  }
  return from + literal.length;
}
