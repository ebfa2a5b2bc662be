import { type CaptureInput, refuseStdinTwice } from './byte-source.ts';
import { CaptureFile, type Warn } from './capture-file.ts';
import { type Frame, nanosBetween, type Timestamp } from './frame.ts';
import type { RunTaker } from './frame-run.ts';
import { EmptyFileError, InputError } from './input-error.ts';
import { USUAL_WINDOW_BYTES } from './read-window.ts';
import type { Compression, Container } from './signatures.ts';
import { Threads } from './threads/threads.ts';

export interface FrameSink {
  frame(frame: Frame): void;
  readonly runs?: RunTaker;
}

export interface FileReport {
  readonly name: string;
  readonly format: Container;
  readonly compression: Compression | null;
  /** Size as stored; null for a pipe. */
  readonly bytes: number | null;
  frames: number;
  /** Packets that the sniffer recorded as dropped. */
  dropped: number;
  damaged: boolean;
}

interface Member {
  readonly input: CaptureInput;
  readonly report: FileReport;
  readonly source: number;
  readonly first: Timestamp;
  /** Null while the file waits, closed, for its time to come. */
  file: CaptureFile | null;
  /** Whether `file.frame` holds a frame that has not been delivered. */
  ready: boolean;
  /** How many frames it had given at its last refill. */
  refilledAt: number;
}

const PEEK_BUFFER_SIZE = 16 * 1024;
const ALL_BUFFERS_SIZE = 16 * 1024 * 1024;

async function readFirstFrame(file: CaptureFile): Promise<boolean> {
  while (!file.next()) {
    if (file.ended) return false;
    await file.refill();
  }
  return true;
}

function nextTime(member: Member): Timestamp {
  return member.file?.frame ?? member.first;
}

/** One or more inputs, read as a single run of frames in time order. */
export class Capture {
  readonly files: FileReport[] = [];
  frames = 0;
  /** The capture ends after so many frames; -1 for no limit. */
  maxFrames = -1;
  /** Members that still have frames, the one with the earliest first. */
  private queue: Member[] = [];
  private finishedBytes = 0;
  private readonly warn: Warn;
  private readonly bufferSize: number;
  private readonly threads: Threads;

  private constructor(warn: Warn, bufferSize: number, threads: Threads) {
    this.threads = threads;
    this.bufferSize = bufferSize;
    this.warn = warn;
  }

  static async open(
    inputs: readonly CaptureInput[],
    warn: Warn,
    bufferSize: number = USUAL_WINDOW_BYTES,
    threads: Threads = new Threads(),
  ): Promise<Capture> {
    if (inputs.length === 0) throw new InputError('no capture file was given');
    refuseStdinTwice(inputs);
    const capture = new Capture(warn, bufferSize, threads);
    const empty: EmptyFileError[] = [];
    try {
      for (const input of inputs) {
        await capture.add(input, inputs.length === 1).catch((error: unknown) => {
          if (!(error instanceof EmptyFileError)) throw error;
          empty.push(error);
        });
      }
      if (empty.length === inputs.length) throw empty[0];
    } catch (error) {
      capture.close();
      throw error;
    }
    // The newest file of a ring is often still empty.
    for (const error of empty) warn(error.message);
    capture.queue.sort(
      (a, b) => nanosBetween(b.first, a.first) || a.report.name.localeCompare(b.report.name, 'en', { numeric: true }),
    );
    return capture;
  }

  get ended(): boolean {
    return this.queue.length === 0;
  }

  /** Whether an input is a pipe, which may keep us waiting. */
  get piped(): boolean {
    return this.files.some((file) => file.bytes === null);
  }

  get isMidPacket(): boolean {
    return this.queue[0]?.file?.isMidPacket ?? false;
  }

  /** Stored bytes read so far, and their total when that is known. */
  get progress(): { readonly bytes: number; readonly total: number | null } {
    const bytes = this.queue.reduce((sum, member) => sum + (member.file?.stored.consumed ?? 0), this.finishedBytes);
    return { bytes, total: this.piped ? null : this.files.reduce((sum, file) => sum + (file.bytes ?? 0), 0) };
  }

  /** Delivers frames until `refill` is needed or the capture has ended. */
  pump(sink: FrameSink): void {
    for (let member = this.queue[0]; member?.file; member = this.queue[0]) {
      const { file } = member;
      const rival = this.queue[1];
      const before = this.frames;
      file.frame.source = member.source;
      const overtaken = this.deliver(file, member.ready, rival ? nextTime(rival) : null, sink);
      member.report.frames += this.frames - before;
      member.report.dropped = file.dropped;
      member.report.damaged = file.damaged;
      member.ready = overtaken;
      if (this.frames === this.maxFrames) this.close();
      else if (overtaken) this.requeue(member);
      else if (file.ended) this.retire(member, file);
      else return;
    }
  }

  /** Reads more input. Frames delivered so far are void afterwards. */
  async refill(): Promise<void> {
    const member = this.queue[0];
    if (!member) return;
    const frames = member.report.frames - member.refilledAt;
    member.refilledAt = member.report.frames;
    if (member.file) return member.file.refill(frames);
    const open = this.queue.filter((other) => other.file).length;
    const size = open * this.bufferSize < ALL_BUFFERS_SIZE ? this.bufferSize : 4 * PEEK_BUFFER_SIZE;
    member.file = await CaptureFile.open(member.input, size, this.warn, this.threads);
  }

  close(): void {
    for (const member of this.queue) member.file?.close();
    this.queue = [];
  }

  /** True if it stopped at a frame that is later than `until`. */
  private deliver(file: CaptureFile, ready: boolean, until: Timestamp | null, sink: FrameSink): boolean {
    const { frame } = file;
    const { runs } = sink;
    for (let more = ready || file.next(); more; more = file.next()) {
      if (until !== null && nanosBetween(until, frame) > 0) return true;
      frame.number = ++this.frames;
      sink.frame(frame);
      if (runs !== undefined && runs.runWanted > 0) this.offerRun(file, until, runs);
      if (this.frames === this.maxFrames) break;
    }
    return false;
  }

  private offerRun(file: CaptureFile, until: Timestamp | null, runs: RunTaker): void {
    if (until !== null && until.seconds <= file.frame.seconds) return;
    const most = this.maxFrames < 0 ? runs.runWanted : Math.min(runs.runWanted, this.maxFrames - this.frames);
    this.frames += file.offerRun(most, runs);
  }

  private requeue(member: Member): void {
    this.queue.shift();
    const time = nextTime(member);
    const later = this.queue.findIndex((other) => nanosBetween(time, nextTime(other)) >= 0);
    this.queue.splice(later < 0 ? this.queue.length : later, 0, member);
  }

  private retire(member: Member, file: CaptureFile): void {
    this.queue.shift();
    this.finish(member.report, file);
  }

  private finish(report: FileReport, file: CaptureFile): void {
    report.dropped = file.dropped;
    report.damaged = file.damaged;
    this.finishedBytes += file.stored.consumed;
    file.close();
  }

  /** Of several files only the first time is read now, so that hundreds need not be open at once. */
  private async add(input: CaptureInput, alone: boolean): Promise<void> {
    const early: string[] = [];
    let warn: Warn = (message) => early.push(message);
    const mayReopen = !alone && typeof input === 'string' && input !== '-';
    const relay: Warn = (message) => warn(message);
    const file = await (mayReopen
      ? CaptureFile.open(input, PEEK_BUFFER_SIZE, relay)
      : CaptureFile.open(input, this.bufferSize, relay, this.threads));
    const { name, container: format, compression, stored } = file;
    const report: FileReport = { name, format, compression, bytes: stored.size, frames: 0, dropped: 0, damaged: false };
    const source = this.files.push(report) - 1;
    // A lone input is not read ahead: a live pipe may have no packet yet.
    const hasFrames = alone || (await readFirstFrame(file));
    const first: Timestamp = { seconds: file.frame.seconds, nanos: file.frame.nanos };
    if (hasFrames && mayReopen && stored.size !== null) {
      file.close();
      this.queue.push({ input, report, source, first, file: null, ready: false, refilledAt: 0 });
      return;
    }
    warn = this.warn;
    for (const message of early) warn(message);
    if (hasFrames) this.queue.push({ input, report, source, first, file, ready: !alone, refilledAt: 0 });
    else this.finish(report, file);
  }
}
