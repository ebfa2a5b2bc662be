import { type FieldPlace, Marks } from './marks.ts';
import { emptyShape, type Shape } from './shape.ts';

const NO_OPERATIONS = emptyShape(null);
const NO_STARTS: readonly number[] = new Array(0);
const NO_MARKS = new Marks();

/**
 * What a call and its reply are made of, and where each part lies. It follows from their lengths, counts, discriminants
 * and statuses alone, so transactions that agree in those may share one. Transaction explains the fields that it repeats.
 */
export class Outline {
  minorVersion = -1;
  procedure = 'UNKNOWN';
  op = 'UNKNOWN';
  shape: Shape = NO_OPERATIONS;
  executed = 0;
  failedIndex = -1;
  succeeded = 0;
  status: string | null = null;
  statusCode: number | null = null;
  failed = false;
  mismatched = false;
  damaged = false;
  bytesRead = 0;
  bytesWritten = 0;
  /** For each operation: the offset of its arguments, then that of what follows its status. See OperationWalk. */
  starts: readonly number[] = NO_STARTS;
  call: Marks = NO_MARKS;
  reply: Marks = NO_MARKS;
  handlePlace: FieldPlace = 0;
  stateidPlace: FieldPlace = 0;
  sequencePlace: FieldPlace = 0;
  sequenceResultPlace: FieldPlace = 0;
  /** The program on which the client asks to be called back. */
  callbackPlace: FieldPlace = 0;
}
