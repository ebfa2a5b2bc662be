// A capture of very many connections, each with one GETATTR.
import { closeSync, openSync, writeSync } from 'node:fs';
import { ACK, FIN, PSH, SYN } from '../src/net/tcp-header.ts';

const SERVER = { address: 0xc0000201, port: 2049 };
const MICROS_A_FRAME = 100;
const FILE_HEADER = Buffer.from('d4c3b2a10200040000000000000000000000040001000000', 'hex');
const PUTFH = 22;
const GETATTR = 9;
const SIZE_BIT = 1 << 4;

interface End {
  readonly address: number;
  readonly port: number;
  sequence: number;
}

function words(...values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeInt32BE(value | 0, index * 4);
  return bytes;
}

function record(...values: readonly number[]): Buffer {
  return words((1 << 31) | (values.length * 4), ...values);
}

function frame(number: number, from: End, to: End, flags: number, payload: Buffer = Buffer.alloc(0)): Buffer {
  const micros = number * MICROS_A_FRAME;
  const length = 54 + payload.length;
  const bytes = Buffer.concat([
    words(1_700_000_000 + micros / 1e6, micros % 1e6, length, length).swap32(),
    Buffer.from('0200000000010200000000020800', 'hex'),
    words(0x45000028 + payload.length, (number << 16) | 0x4000, 0x40060000, from.address, to.address),
    words((from.port << 16) | to.port, from.sequence, to.sequence, 0x5000ffff | (flags << 16), 0),
    payload,
  ]);
  from.sequence += payload.length + (flags & (SYN | FIN) ? 1 : 0);
  return bytes;
}

export interface Crowd {
  readonly connections: number;
  readonly clientHosts: number;
  readonly closes: boolean;
  readonly isUnanswered?: boolean;
}

export function writeCrowd(path: string, { connections, clientHosts, closes, isUnanswered }: Crowd): void {
  const file = openSync(path, 'w');
  writeSync(file, FILE_HEADER);
  let frames = 0;
  for (let xid = 1; xid <= connections; xid++) {
    const port = 1024 + Math.floor(xid / clientHosts);
    const client = { address: 0x0a000001 + (xid % clientHosts), port, sequence: Math.imul(xid, 0x9e3779b1) };
    const server = { ...SERVER, sequence: Math.imul(xid, 0x85ebca6b) };
    const up = (flags: number, payload?: Buffer): Buffer => frame(frames++, client, server, flags, payload);
    const down = (flags: number, payload?: Buffer): Buffer => frame(frames++, server, client, flags, payload);
    const exchange = [
      up(SYN),
      down(SYN | ACK),
      up(PSH | ACK, record(xid, 0, 2, 100003, 4, 1, 0, 0, 0, 0, 0, 0, 2, PUTFH, 4, xid % 64, GETATTR, 1, SIZE_BIT)),
      isUnanswered
        ? down(ACK)
        : down(PSH | ACK, record(xid, 1, 0, 0, 0, 0, 0, 0, 2, PUTFH, 0, GETATTR, 0, 1, SIZE_BIT, 8, 0, 4096)),
      ...(closes ? [up(FIN | ACK), down(FIN | ACK)] : []),
      up(ACK),
    ];
    writeSync(file, Buffer.concat(exchange));
  }
  closeSync(file);
}
