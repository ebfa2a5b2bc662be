import type { Message } from './message.ts';
import type { MessageReader } from './message-builder.ts';
import type { TransportTap } from './tap.ts';

/** What a connection's earlier traffic says about a record that was found by searching. */
export interface XidGuide {
  expects(xid: number): boolean;
  /** Whether a real record would nearly always be expected. */
  knowsXids(): boolean;
}

/** Takes the messages of one direction of a connection. This is all that a transport knows of the layer above. */
export interface MessageSink extends XidGuide, MessageReader {
  /** Whether anyone will look at file data. */
  readonly keepsData: boolean;
  readonly tap?: TransportTap;
  message(message: Message): void;
  /** For a reply whose data travelled apart: the first offset past `from` at which some belongs, or -1. */
  placeOfChunk(reply: Message, from: number): number;
}

/** Like `sink`, but its messages go to `message`. */
export function diverted(
  sink: MessageSink,
  message: MessageSink['message'],
  tap: MessageSink['tap'] = sink.tap,
): MessageSink {
  return {
    budget: sink.budget,
    keepsData: sink.keepsData,
    tap,
    message,
    probeData: (head) => sink.probeData(head),
    placeOfChunk: (reply, from) => sink.placeOfChunk(reply, from),
    expects: (xid) => sink.expects(xid),
    knowsXids: () => sink.knowsXids(),
  };
}
