/** Rations decoding: takes the first `all` of what it is offered, and then one in `stride`. */
export class Sampler {
  private offered = 0;
  private readonly all: number;
  private readonly stride: number;

  constructor(all: number, stride: number) {
    this.all = all;
    this.stride = stride;
  }

  get hasSkipped(): boolean {
    return this.offered > this.all;
  }

  takes(): boolean {
    return ++this.offered <= this.all || this.offered % this.stride === 0;
  }
}
