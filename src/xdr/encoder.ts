import {
  armOf,
  type BitmapType,
  type EnumType,
  type Field,
  type FlagsType,
  isWrapper,
  padded,
  type XdrType,
} from './schema.ts';
import { textToBytes, type Value } from './values.ts';

function fieldOf(value: Value | undefined, name: string): Value | undefined {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? value[name] : undefined;
}

function itemsOf(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : [];
}

function unknownName(name: Value): never {
  throw new Error(`cannot encode the unknown name ${JSON.stringify(name)}`);
}

function enumNumber(type: EnumType, value: Value | undefined): number {
  if (value === undefined) return Object.values(type.values)[0] as number;
  return typeof value === 'number' ? value : (type.values[String(value)] ?? unknownName(value));
}

function flagWord(type: FlagsType, value: Value | undefined): number {
  if (typeof value === 'number') return value;
  return itemsOf(value).reduce<number>((word, name) => {
    const named = type.flags.find((flag) => flag.name === name)?.value ?? type.aliases[String(name)];
    return word | (named ?? (Number(name) || unknownName(name)));
  }, 0);
}

function bitNumber(type: BitmapType, name: Value): number {
  const named = [...type.names].find(([, known]) => known === name)?.[0];
  return named ?? Number(/^bit(\d+)$/.exec(String(name))?.[1] ?? unknownName(name));
}

/** Turns values in their JSON form back into XDR. A field that is left out encodes as zero, empty or the first name. */
class Encoder {
  readonly chunks: Buffer[] = [];
  private selector = 0;

  write(type: XdrType, value: Value | undefined): void {
    switch (type.kind) {
      case 'uint32':
      case 'int32':
      case 'bool':
        this.word(Number(value ?? 0));
        return;
      case 'uint64':
      case 'int64':
        this.chunks.push(
          Buffer.from(
            BigInt.asUintN(64, BigInt(String(value ?? 0)))
              .toString(16)
              .padStart(16, '0'),
            'hex',
          ),
        );
        return;
      case 'enum':
        if (type.meaning === 'selector') this.selector = enumNumber(type, value);
        this.word(enumNumber(type, value));
        return;
      case 'flags':
        this.word(flagWord(type, value));
        return;
      case 'bitmap':
        this.bitmap(itemsOf(value).map((name) => bitNumber(type, name)));
        return;
      case 'fixed':
        this.chunks.push(Buffer.concat([Buffer.from(String(value ?? ''), 'hex')], padded(type.size)));
        return;
      case 'opaque':
      case 'data':
        this.counted(typeof value === 'number' ? Buffer.alloc(value) : Buffer.from(String(value ?? ''), 'hex'));
        return;
      case 'text':
        this.counted(textToBytes(String(value ?? '')));
        return;
      case 'struct':
        this.fields(type.fields, value);
        return;
      case 'union': {
        this.fields([type.discriminant], value);
        const arm = armOf(type, (this.chunks.at(-1) as Buffer).readUInt32BE());
        if (arm) this.fields(isWrapper(arm) ? arm.type.fields : [arm], value);
        return;
      }
      case 'array':
        this.word(itemsOf(value).length);
        for (const item of itemsOf(value)) this.write(type.element, item);
        return;
      case 'list':
        for (const item of itemsOf(value)) {
          this.word(1);
          this.write(type.element, item);
        }
        this.word(0);
        return;
      case 'packed': {
        const present = [...type.members].filter(([, member]) => fieldOf(value, member.name) !== undefined);
        this.bitmap(present.map(([bit]) => bit));
        this.enclosed(() =>
          this.fields(
            present.map(([, member]) => member),
            value,
          ),
        );
        return;
      }
      case 'nested': {
        const body = type.bodies.get(this.selector);
        if (body && typeof value === 'object') this.enclosed(() => this.write(body, value));
        else this.counted(Buffer.from(String(value ?? ''), 'hex'));
      }
    }
  }

  private fields(fields: readonly Field[], value: Value | undefined): void {
    for (const field of fields) this.write(field.type, fieldOf(value, field.name));
  }

  private word(value: number): void {
    const bytes = Buffer.allocUnsafe(4);
    bytes.writeUInt32BE(value >>> 0);
    this.chunks.push(bytes);
  }

  private counted(bytes: Buffer): void {
    this.word(bytes.length);
    this.chunks.push(bytes, Buffer.alloc(-bytes.length & 3));
  }

  private enclosed(write: () => void): void {
    const before = this.chunks.length;
    write();
    this.counted(Buffer.concat(this.chunks.splice(before)));
  }

  private bitmap(bits: readonly number[]): void {
    const words = new Array<number>((Math.max(-1, ...bits) >> 5) + 1).fill(0);
    for (const bit of bits) words[bit >> 5] = (words[bit >> 5] as number) | (1 << (bit & 31));
    this.word(words.length);
    for (const word of words) this.word(word);
  }
}

export function encode(type: XdrType, value?: Value): Buffer {
  const encoder = new Encoder();
  encoder.write(type, value);
  return Buffer.concat(encoder.chunks);
}
