import { type Latencies, toNanosecond } from './latencies.ts';

/** Samples up to this size are kept whole. */
const EXACT_SAMPLES = 4096;

// A bucket is a double's exponent and first six mantissa bits: 64 to a doubling, each within 0.8% of its middle.
const BUCKET_SHIFT = 14;
const BUCKETS_AN_OCTAVE = 64;
const bits = new DataView(new ArrayBuffer(8));
const NO_BUCKETS = new Float64Array(0);

function bucketOf(micros: number): number {
  bits.setFloat64(0, micros);
  return bits.getUint32(0) >>> BUCKET_SHIFT;
}

function middleOf(bucket: number): number {
  bits.setUint32(0, (bucket * 2 + 1) << (BUCKET_SHIFT - 1));
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Collects latencies, in microseconds, in bounded memory: the values while they are few, then logarithmic buckets. */
export class Distribution {
  count = 0;
  sum = 0;
  min = Number.POSITIVE_INFINITY;
  max = Number.NEGATIVE_INFINITY;
  private readonly exactSamples: number;
  /** Null once they have gone into buckets. */
  private samples: number[] | null = [];
  private buckets = NO_BUCKETS;
  private firstBucket = 0;
  private zeros = 0;

  constructor(exactSamples: number = EXACT_SAMPLES) {
    this.exactSamples = exactSamples;
  }

  add(micros: number): void {
    this.count++;
    this.sum += micros;
    if (micros < this.min) this.min = micros;
    if (micros > this.max) this.max = micros;
    if (this.samples === null) this.tally(micros, 1);
    // A first push reserves room for 17, and with many groups most have a single call.
    else if (this.count === 1) this.samples = [micros];
    else if (this.samples.push(micros) > this.exactSamples) this.spill();
  }

  merge(other: Distribution): void {
    if (other.samples !== null) {
      for (const micros of other.samples) this.add(micros);
      return;
    }
    this.spill();
    this.count += other.count;
    this.sum += other.sum;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    other.eachBucket((micros, count) => this.tally(micros, count));
  }

  /** What has been added so far. */
  snapshot(): Latencies {
    const { count, min, max } = this;
    const values: number[] = [];
    const counts: number[] = [];
    if (count === 0) return { count, sum: 0, min: 0, max: 0, values, counts };
    const append = (micros: number, times: number): void => {
      if (values.at(-1) === micros) (counts[counts.length - 1] as number) += times;
      else {
        values.push(micros);
        counts.push(times);
      }
    };
    if (this.samples !== null) for (const micros of Float64Array.from(this.samples).sort()) append(micros, 1);
    else this.eachBucket((micros, times) => append(Math.min(Math.max(micros, min), max), times));
    return { count, sum: toNanosecond(this.sum), min, max, values, counts };
  }

  private eachBucket(visit: (micros: number, count: number) => void): void {
    if (this.zeros > 0) visit(0, this.zeros);
    for (let index = 0; index < this.buckets.length; index++) {
      const count = this.buckets[index] as number;
      if (count > 0) visit(middleOf(this.firstBucket + index), count);
    }
  }

  private spill(): void {
    for (const micros of this.samples ?? []) this.tally(micros, 1);
    this.samples = null;
  }

  private tally(micros: number, count: number): void {
    if (micros === 0) {
      this.zeros += count;
      return;
    }
    const bucket = bucketOf(micros);
    if (bucket < this.firstBucket || bucket >= this.firstBucket + this.buckets.length) this.widen(bucket);
    (this.buckets[bucket - this.firstBucket] as number) += count;
  }

  private widen(bucket: number): void {
    const octave = bucket - (bucket % BUCKETS_AN_OCTAVE);
    if (this.buckets.length === 0) this.firstBucket = octave;
    const first = Math.min(this.firstBucket, octave);
    const end = Math.max(this.firstBucket + this.buckets.length, octave + BUCKETS_AN_OCTAVE);
    const wider = new Float64Array(end - first);
    wider.set(this.buckets, this.firstBucket - first);
    this.buckets = wider;
    this.firstBucket = first;
  }
}
