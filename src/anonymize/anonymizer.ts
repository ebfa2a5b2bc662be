// Two passes: the pipeline reads the capture into a spool of blank frames and fills in what it has decoded, and then the
// frames of RPC's connections are finished and written. No old byte of a payload is ever copied to a frame.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Block } from '../capture/block.ts';
import type { Flow } from '../net/connection.ts';
import type { CaptureReport } from '../trace/capture-report.ts';
import type { PipelineOptions } from '../trace/pipeline.ts';
import type { Message } from '../transport/message.ts';
import { diverted, type MessageSink } from '../transport/message-sink.ts';
import type { PrivateClass } from './classes.ts';
import { ConnectionGroups } from './connection-groups.ts';
import { MessageCopy } from './messages/message-copy.ts';
import { FlowTap, type Surroundings } from './payloads/flow-tap.ts';
import { MessageWriter } from './payloads/message-writer.ts';
import { RdmaPlaces } from './payloads/rdma-places.ts';
import { Streams } from './payloads/streams.ts';
import { type PairListener, Pseudonyms } from './pseudonyms/pseudonyms.ts';
import { RewritingNetwork } from './rewriting-network.ts';
import { type Container, FrameSurvey, Pcap, Pcapng } from './spool/containers.ts';
import { Draft } from './spool/draft.ts';
import { Finisher } from './spool/finishing.ts';
import { Groups } from './spool/groups.ts';
import { REASSEMBLED, RECORD } from './spool/record.ts';
import { Spool } from './spool/spool.ts';
import { type Anonymization, REMAINS, Tally } from './summary.ts';

/** Output is handed on, and Ctrl-C is heard, after so much of the spool. */
const STEP_BYTES = 1024 * 1024;

export interface AnonymizerSettings {
  readonly key: Uint8Array;
  readonly keep?: readonly PrivateClass[];
  /** Where the spool goes if it outgrows its memory, and how much of that it has. */
  readonly folder: string;
  readonly windowBytes?: number;
  readonly onPair?: PairListener;
}

export interface Output {
  /** pcap is written only if it can hold all that pcapng would. */
  readonly prefersPcap: boolean;
  write(bytes: Uint8Array): void | Promise<void>;
  onProgress?(bytes: number, total: number): void;
}

export class Anonymizer {
  /** To read the capture with, once, before `write`. */
  readonly reading: PipelineOptions;
  private network: RewritingNetwork | null = null;
  private readonly around: Surroundings;
  private readonly copy: MessageCopy;
  private readonly messages: MessageWriter;
  private readonly kept: readonly PrivateClass[];

  constructor({ key, keep = [], folder, windowBytes, onPair }: AnonymizerSettings) {
    const pseudonyms = new Pseudonyms(key, keep, onPair);
    const spool = new Spool(folder, windowBytes);
    const groups = new Groups();
    const connections = new ConnectionGroups(groups);
    const draft = new Draft(spool, pseudonyms);
    this.around = { spool, draft, groups, streams: new Streams(), rdmaPlaces: new RdmaPlaces() };
    this.kept = [...new Set(keep)];
    this.copy = new MessageCopy(pseudonyms);
    this.messages = new MessageWriter(spool, this.copy, (flow) => connections.keep(flow.connection));
    this.reading = {
      paths: false,
      brief: true,
      keepData: pseudonyms.keeps('data'),
      onTransaction: (transaction) => this.messages.transaction(transaction),
      tap: {
        createNetwork: (listener) => {
          this.network = new RewritingNetwork(listener, this.around, connections, pseudonyms);
          return this.network;
        },
        wrapSink: (flow, sink) => this.tapped(flow, sink),
        repeated: (transaction, again) => this.messages.repeated(transaction, again),
      },
    };
  }

  async write(report: CaptureReport, output: Output): Promise<Anonymization> {
    const { spool, groups } = this.around;
    const { replaced, blanked } = this.copy;
    const dropped = this.network?.rewriter.dropped ?? new Tally<string>();
    const lost = report.files.reduce((sum, file) => sum + file.dropped, 0);
    const finisher = new Finisher(spool);
    let framesWritten = 0;
    blanked.add('tls', report.tlsConnections);
    spool.rewind();
    const container = output.prefersPcap && lost === 0 ? await this.pcapIfPossible(finisher) : new Pcapng();
    await this.eachFrame(
      (block, record) => {
        const why = groups.whyDropped(finisher.groupOf(block, record));
        if (why !== null) return dropped.add(why);
        finisher.finish(block, record);
        container.frame(block, record);
        framesWritten++;
        replaced.add('addresses', block.bytes[record + RECORD.addresses]);
        replaced.add('macs', block.bytes[record + RECORD.macs]);
      },
      async (done) => {
        await output.write(container.take());
        output.onProgress?.(done, spool.length);
      },
    );
    container.end(lost);
    await output.write(container.take());
    return {
      framesRead: report.frames,
      framesWritten,
      replaced: replaced.counts,
      blanked: blanked.counts,
      dropped: Object.entries(dropped.counts)
        .map(([what, frames = 0]) => ({ what, frames }))
        .sort((a, b) => b.frames - a.frames),
      kept: this.kept,
      remains: REMAINS,
    };
  }

  close(): void {
    this.around.spool.close();
  }

  private tapped(flow: Flow, sink: MessageSink): MessageSink {
    const tap = new FlowTap(flow, this.around);
    const note = (message: Message): void => {
      this.messages.found(message, tap.locate(message));
      sink.message(message);
    };
    return diverted(sink, note, tap);
  }

  private async pcapIfPossible(finisher: Finisher): Promise<Container> {
    const survey = new FrameSurvey();
    await this.eachFrame((block, record) => {
      if (this.around.groups.whyDropped(finisher.groupOf(block, record)) === null) survey.add(block, record);
    });
    return survey.linkTypes.size > 1 || survey.hasUntimed ? new Pcapng() : new Pcap(survey);
  }

  private async eachFrame(
    visit: (block: Block, record: number) => void,
    between?: (done: number) => Promise<void>,
  ): Promise<void> {
    const { spool } = this.around;
    const block = new Block(spool.window);
    for (let place = 0; place < spool.length; ) {
      for (const pause = Math.min(place + STEP_BYTES, spool.length); place < pause; ) {
        const size = block.view.getUint32(spool.load(place, RECORD.bytes) + RECORD.size, true);
        const record = spool.load(place, size);
        if (!(block.view.getUint8(record + RECORD.flags) & REASSEMBLED)) visit(block, record);
        place += size;
      }
      await between?.(place);
      await nextTurn();
    }
  }
}
