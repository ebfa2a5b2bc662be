/** A round trip this short is known well enough, whatever else its samples hold. */
export const NEGLIGIBLE_US = 1000;
const KEPT_SAMPLES = 32;
const REVIEW_EVERY = 256;
/** Samples this near the least count as lying on the floor. */
const FLOOR_MARGIN = 1.25;
const MIN_FLOOR_SAMPLES = 5;
/** A handshake alone can be slow for reasons of its own, such as ARP. */
const MIN_PROMPT_SAMPLES = 3;
/** Jitter may lift the usual round trip this far above the least. What lies higher is a queue, or the peer's own time. */
const MAX_JITTER = 1.35;

/**
 * What a leg's round trip rests on.
 * - `measured`: the peer's TCP answered by itself, or the time is negligible.
 * - `inferred`: only its application answered, but from beyond a router, and many answers share one least time.
 * - `local`: only its application answered, and it is on the capture's own link.
 * - `bounded`: all that is known is that the round trip is no longer.
 */
export type Basis = 'measured' | 'inferred' | 'local' | 'bounded' | 'none';

/** The latest samples. */
class Samples {
  count = 0;
  least: number = Number.POSITIVE_INFINITY;
  /** Room for a brief connection's, where an empty array would grow to 17 at once. */
  private readonly values: number[] = [0, 0];

  add(micros: number): void {
    this.values[this.count++ % KEPT_SAMPLES] = micros;
    if (micros < this.least) this.least = micros;
  }

  quantile(share: number): number {
    const sorted = Float64Array.from(this.values).subarray(0, this.count).sort();
    return sorted[Math.floor((sorted.length - 1) * share)] ?? Number.POSITIVE_INFINITY;
  }
}

/**
 * The way from the capture point to one peer and back. Every sample is the round trip plus however long the peer
 * took, so each is an upper bound, and the estimate lies near the least.
 */
export class Leg {
  /** Routers between the capture point and the peer; null if unknown. */
  hops: number | null = null;
  private readonly prompt = new Samples();
  private readonly all = new Samples();
  private hasFloor = false;
  private answersOnFloor = 0;
  private answers = 0;
  private floor: number = Number.POSITIVE_INFINITY;
  private usual = 0;
  private reviewedAt = -1;
  /** The latest three acknowledgements that cannot have been held back, and when the last came. */
  private readonly loaded = [0, 0, 0];
  private loadedCount = 0;
  private loadedAt = 0;

  get basis(): Basis {
    const { least } = this.all;
    if (this.all.count === 0) return 'none';
    if (
      least <= NEGLIGIBLE_US ||
      this.prompt.count >= MIN_PROMPT_SAMPLES ||
      this.prompt.least <= least * FLOOR_MARGIN + NEGLIGIBLE_US
    )
      return 'measured';
    // Slow as they were, prompt answers show that the peer is not next door.
    if (this.hasFloor && ((this.hops ?? 0) > 0 || this.prompt.count > 0)) return 'inferred';
    return 'bounded';
  }

  /** Whether the peer's TCP alone has answered about as quickly as anything has. */
  get isPrompt(): boolean {
    return this.prompt.least <= this.all.least * FLOOR_MARGIN;
  }

  /** The usual round trip, or its upper bound; infinite without samples. */
  get micros(): number {
    const { all, prompt } = this;
    if (all.least <= NEGLIGIBLE_US || all.count === 0) return all.least;
    if (all.count - this.reviewedAt >= (all.count < REVIEW_EVERY ? 1 : REVIEW_EVERY)) {
      this.reviewedAt = all.count;
      this.usual = prompt.count < MIN_PROMPT_SAMPLES ? 0 : Math.min(prompt.quantile(0.5), all.quantile(0.25));
    }
    return Math.min(Math.max(this.usual, all.least), all.least * MAX_JITTER);
  }

  /** The peer's TCP answered without waiting for its application or for a timer. */
  addPrompt(micros: number): void {
    this.prompt.add(micros);
    this.all.add(micros);
  }

  /** The same for an acknowledgement of data, which has been through whatever queue that data met. */
  addLoaded(micros: number, now: number): void {
    this.addPrompt(micros);
    this.loaded[this.loadedCount++ % this.loaded.length] = micros;
    this.loadedAt = now;
  }

  /** The peer may have held this acknowledgement back. */
  addDelayed(micros: number): void {
    this.all.add(micros);
  }

  /** The peer's application answered. */
  addAnswer(micros: number): void {
    this.all.add(micros);
    if (this.all.least * FLOOR_MARGIN < this.floor) {
      this.floor = this.all.least;
      this.answers = this.answersOnFloor = 0;
      this.hasFloor = false;
    }
    this.answers++;
    if (micros <= this.floor * FLOOR_MARGIN) this.answersOnFloor++;
    this.hasFloor ||= this.answersOnFloor >= MIN_FLOOR_SAMPLES && this.answersOnFloor * 5 >= this.answers;
  }

  /** The round trip with its queues, if it has been measured since `time`; otherwise 0. */
  loadedSince(time: number): number {
    const { loaded } = this;
    return this.loadedAt < time ? 0 : Math.min(loaded[0] as number, loaded[1] as number, loaded[2] as number);
  }
}
