import type { Message } from '../transport/message.ts';
import type { MessageBudget } from '../transport/message-builder.ts';
import type { MessageSink } from '../transport/message-sink.ts';
import type { Channel } from './channel.ts';

/** A MessageSink for all flows at once. `via` is the channel whose calls travel the same way as the message. */
export interface SharedSink extends Pick<MessageSink, 'budget' | 'keepsData'> {
  message(via: Channel, message: Message): void;
  probeData(via: Channel, head: Message): number;
  placeOfChunk(via: Channel, reply: Message, from: number): number;
  expects(via: Channel, xid: number): boolean;
}

/** One flow's way to the shared sink. It is a class because closures would take half a kilobyte for each flow. */
export class ChannelSink implements MessageSink {
  private readonly shared: SharedSink;
  private readonly via: Channel;

  constructor(shared: SharedSink, via: Channel) {
    this.shared = shared;
    this.via = via;
  }

  get budget(): MessageBudget {
    return this.shared.budget;
  }

  get keepsData(): boolean {
    return this.shared.keepsData;
  }

  message(message: Message): void {
    this.shared.message(this.via, message);
  }

  probeData(head: Message): number {
    return this.shared.probeData(this.via, head);
  }

  placeOfChunk(reply: Message, from: number): number {
    return this.shared.placeOfChunk(this.via, reply, from);
  }

  expects(xid: number): boolean {
    return this.shared.expects(this.via, xid);
  }

  knowsXids(): boolean {
    return this.via.isPredictable || this.via.opposite.isPredictable;
  }
}
