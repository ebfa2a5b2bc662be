// The second of two captures is read in a worker thread, while the first is read in this one.
import { statSync } from 'node:fs';
import type { CaptureInput } from '../capture/byte-source.ts';
import type { RunningTask } from '../capture/threads/running-task.ts';
import type { Task } from '../capture/threads/task.ts';
import { Threads } from '../capture/threads/threads.ts';
import { type KeyFiles, type Keys, loadKeys } from '../secrets/keys.ts';
import type { CaptureReport } from './capture-report.ts';
import { Trace, type TraceOptions } from './trace.ts';

/** Less is read before a thread has started and compiled its code. */
const LARGE_CAPTURE_BYTES = 4 * 1024 * 1024;

interface Request {
  readonly paths: readonly string[];
  readonly filter: string | null;
  readonly keyFiles: KeyFiles;
}

interface Step<Piece> {
  readonly progress: Trace['progress'];
  readonly warnings: readonly string[];
  readonly pieces: readonly Piece[];
}

/** What a worker makes of a capture: pieces on the way, and a result. Both must be plain data. */
export interface Reader<Result> {
  readonly options: TraceOptions;
  finish(report: CaptureReport): Result;
}

export type ReadingTask<Piece, Result> = Task<Request, Step<Piece>, Result>;

export function readingTask<Piece, Result>(
  name: string,
  createReader: (filter: string | null, send: (piece: Piece) => void) => Reader<Result>,
): ReadingTask<Piece, Result> {
  async function* run({ paths, filter, keyFiles }: Request): AsyncGenerator<Step<Piece>, Result> {
    const pieces: Piece[] = [];
    const warnings: string[] = [];
    const reader = createReader(filter, (piece) => pieces.push(piece));
    const trace = await Trace.open(paths, {
      ...reader.options,
      keys: await loadKeys(keyFiles),
      threads: new Threads(1),
      onWarning: (message) => warnings.push(message),
    });
    const step = (): Step<Piece> => ({
      progress: trace.progress,
      warnings: warnings.splice(0),
      pieces: pieces.splice(0),
    });
    try {
      while (await trace.step()) yield step();
      const result = reader.finish(trace.report());
      yield step();
      return result;
    } finally {
      trace.close();
    }
  }
  return { name, run };
}

/** Null unless all are files, which another thread can open. */
function sizeOf(inputs: readonly CaptureInput[]): number | null {
  try {
    const files = inputs.map((input) => (typeof input === 'string' && input !== '-' ? statSync(input) : null));
    return files.every((file) => file?.isFile()) ? files.reduce((sum, file) => sum + (file?.size ?? 0), 0) : null;
  } catch {
    // Reading it in this thread gives the error in its turn.
    return null;
  }
}

export interface SecondReadingOptions<Piece> {
  readonly threads: Threads;
  readonly filter: string | null;
  readonly keys: Keys;
  readonly onPiece?: (piece: Piece) => void;
}

/** Its warnings and errors wait for `finish`, so that all comes in the same order as from one thread. */
export class SecondReading<Piece, Result> {
  private readonly warnings: string[] = [];
  private onProgress: ((progress: Trace['progress']) => void) | undefined;
  private readonly task: RunningTask<Step<Piece>, Result>;
  private readonly outcome: Promise<Result>;

  private constructor(task: RunningTask<Step<Piece>, Result>, onPiece?: (piece: Piece) => void) {
    this.task = task;
    this.outcome = this.follow(onPiece);
    // If the first capture fails, nobody asks.
    this.outcome.catch(() => {});
  }

  /** Null if the caller should read it, after the first. */
  static async start<Piece, Result>(
    task: ReadingTask<Piece, Result>,
    inputs: readonly CaptureInput[],
    { threads, filter, keys, onPiece }: SecondReadingOptions<Piece>,
  ): Promise<SecondReading<Piece, Result> | null> {
    const size = sizeOf(inputs);
    if (size === null) return null;
    const request = { paths: inputs as readonly string[], filter, keyFiles: keys.contents };
    const running = await threads.start(task, request, size >= LARGE_CAPTURE_BYTES);
    return running && new SecondReading(running, onPiece);
  }

  async finish(
    onWarning?: (message: string) => void,
    onProgress?: (progress: Trace['progress']) => void,
  ): Promise<Result> {
    this.onProgress = onProgress;
    try {
      return await this.outcome;
    } finally {
      for (const warning of this.warnings) onWarning?.(warning);
    }
  }

  stop(): void {
    this.task.stop();
  }

  private async follow(onPiece?: (piece: Piece) => void): Promise<Result> {
    const steps = this.task.notes();
    for (;;) {
      const step = await steps.next();
      if (step.done) return step.value;
      this.warnings.push(...step.value.warnings);
      for (const piece of step.value.pieces) onPiece?.(piece);
      this.onProgress?.(step.value.progress);
    }
  }
}
