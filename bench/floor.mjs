// The least that any reader of a little-endian pcap file must do: read it and step over each frame.
import { openSync, readSync } from 'node:fs';

const file = openSync(process.argv[2], 'r');
const buffer = Buffer.allocUnsafeSlow(512 * 1024);
const view = new DataView(buffer.buffer);
let frames = 0;
for (let position = 24, size = 16; size >= 16; ) {
  size = readSync(file, buffer, 0, buffer.length, position);
  let at = 0;
  for (; at + 16 <= size; frames++) at += 16 + view.getUint32(at + 8, true);
  position += at;
}
console.log(frames);
