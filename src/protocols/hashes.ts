// Wireshark's short names for handles and stateids. They are for people; identity is always the full bytes.

function crcTable(polynomial: number): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ polynomial : crc >>> 1;
    return crc;
  });
}

const CRC32 = crcTable(0xedb88320);
const CRC16_X25 = crcTable(0x8408);

function crc(table: Int32Array, ones: number, bytes: Uint8Array, start: number, end: number): number {
  let value = ones;
  for (let at = start; at < end; at++)
    value = (table[(value ^ (bytes[at] as number)) & 0xff] as number) ^ (value >>> 8);
  return (value ^ ones) >>> 0;
}

/** zlib's CRC-32: `nfs.fh.hash` of a handle's bytes, and `nfs.stateid.other_hash` of a stateid's last twelve. */
export function crc32(bytes: Uint8Array, start = 0, end: number = bytes.length): number {
  return crc(CRC32, -1, bytes, start, end);
}

/** `nfs.stateid.hash` of the sixteen bytes at `start`. */
export function stateidHash(bytes: Uint8Array, start = 0): number {
  return crc(CRC16_X25, 0xffff, bytes, start, start + 16);
}

export function hex32(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, '0')}`;
}

export function hex16(value: number): string {
  return `0x${value.toString(16).padStart(4, '0')}`;
}
