import type { Flow } from '../net/connection.ts';
import type { Moment } from '../net/packet.ts';
import type { Channel } from './channel.ts';
import type { Wrapping } from './header.ts';
import type { Message } from './message.ts';

/** A further copy of a call or reply: where it travelled, without its bytes. */
export interface Repeat extends Moment {
  readonly isCall: boolean;
  readonly flow: Flow;
  readonly firstFrame: number;
  readonly streamStart: number;
  readonly streamEnd: number;
  readonly identification: number;
}

/** A call and its reply, either of which may be missing from the capture. */
export class Exchange {
  /** The xid as a signed word, which V8 stores without boxing. */
  key = 0;
  /** The first copy of each. */
  call: Message | null = null;
  reply: Message | null = null;
  /** Of the first copy of the call. Null only for an exchange that was not read from a capture. */
  channel: Channel | null = null;
  /** The direction in which the reply came. */
  replyFlow: Flow | null = null;
  /** Numbers from the call's header; -1 where unknown. */
  programNumber = -1;
  versionNumber = -1;
  procedureNumber = -1;
  wrapping: Wrapping = 'none';
  /** Further copies of the call, and of the reply, that were really sent. */
  retransmissions = 0;
  duplicateReplies = 0;
  /** The first few of those copies. */
  repeats: Repeat[] | null = null;
}
