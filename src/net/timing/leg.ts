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

function quantile(samples: readonly number[], share: number): number {
  return Float64Array.from(samples).sort()[Math.floor((samples.length - 1) * share)] as number;
}

/**
 * The way from the capture point to one peer and back. Every sample is the round trip plus however long the peer
 * took, so each is an upper bound, and the estimate lies near the least.
 */
export class Leg {
  /** Routers between the capture point and the peer; null if unknown. */
  hops: number | null = null;
  private count = 0;
  private least: number = Number.POSITIVE_INFINITY;
  private promptCount = 0;
  private promptLeast: number = Number.POSITIVE_INFINITY;
  /** The latest samples, in rings. None are kept once the least is negligible, as it is on most LANs. */
  private latest: { readonly all: number[]; readonly prompt: number[] } | null = null;
  private hasFloor = false;
  private answersOnFloor = 0;
  private answers = 0;
  private floor: number = Number.POSITIVE_INFINITY;
  private usual = 0;
  private reviewedAt = -1;
  /** The latest three acknowledgements that cannot have been held back, and when the last came. */
  private loaded: number[] | null = null;
  private loadedCount = 0;
  private loadedAt = 0;

  get basis(): Basis {
    const { least } = this;
    if (this.count === 0) return 'none';
    if (
      least <= NEGLIGIBLE_US ||
      this.promptCount >= MIN_PROMPT_SAMPLES ||
      this.promptLeast <= least * FLOOR_MARGIN + NEGLIGIBLE_US
    )
      return 'measured';
    // Slow as they were, prompt answers show that the peer is not next door.
    if (this.hasFloor && ((this.hops ?? 0) > 0 || this.promptCount > 0)) return 'inferred';
    return 'bounded';
  }

  /** Whether the peer's TCP alone has answered about as quickly as anything has. */
  get isPrompt(): boolean {
    return this.promptLeast <= this.least * FLOOR_MARGIN;
  }

  /** The usual round trip, or its upper bound; infinite without samples. */
  get micros(): number {
    const { latest, least, count } = this;
    if (latest === null) return least;
    if (count - this.reviewedAt >= (count < REVIEW_EVERY ? 1 : REVIEW_EVERY)) {
      this.reviewedAt = count;
      const isKnown = this.promptCount >= MIN_PROMPT_SAMPLES;
      this.usual = isKnown ? Math.min(quantile(latest.prompt, 0.5), quantile(latest.all, 0.25)) : 0;
    }
    return Math.min(Math.max(this.usual, least), least * MAX_JITTER);
  }

  /** The peer's TCP answered without waiting for its application or for a timer. */
  addPrompt(micros: number): void {
    this.add(micros);
    if (this.latest !== null) this.latest.prompt[this.promptCount % KEPT_SAMPLES] = micros;
    this.promptCount++;
    if (micros < this.promptLeast) this.promptLeast = micros;
  }

  /** The same for an acknowledgement of data, which has been through whatever queue that data met. */
  addLoaded(micros: number, now: number): void {
    this.addPrompt(micros);
    this.loaded ??= [0, 0, 0];
    this.loaded[this.loadedCount++ % this.loaded.length] = micros;
    this.loadedAt = now;
  }

  /** The peer may have held this acknowledgement back. */
  addDelayed(micros: number): void {
    this.add(micros);
  }

  /** The peer's application answered. */
  addAnswer(micros: number): void {
    this.add(micros);
    if (this.least * FLOOR_MARGIN < this.floor) {
      this.floor = this.least;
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
    if (loaded === null || this.loadedAt < time) return 0;
    return Math.min(loaded[0] as number, loaded[1] as number, loaded[2] as number);
  }

  private add(micros: number): void {
    if (micros < this.least) this.least = micros;
    if (this.least <= NEGLIGIBLE_US) this.latest = null;
    else if (this.latest === null) this.latest = { all: [micros], prompt: [] };
    else this.latest.all[this.count % KEPT_SAMPLES] = micros;
    this.count++;
  }
}
