import { Hosts } from './hosts.ts';

/** What all detectors know of the conversation. */
export class Model {
  readonly hosts: Hosts = new Hosts();
  /** The time of the latest call delivered. While a capture is loading, later frames have been read already. */
  now: number = Number.NEGATIVE_INFINITY;
}
