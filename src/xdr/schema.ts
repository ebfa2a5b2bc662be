/**
 * What a field stands for beyond its wire type. It picks how the field is shown, lets filters find it under any
 * name, and tells the scanner which positions to note.
 */
export type Meaning =
  | 'handle'
  | 'name'
  | 'stateid'
  | 'session'
  | 'clientid'
  | 'offset'
  | 'length'
  | 'count'
  | 'status'
  | 'callback-program'
  | 'time'
  | 'duration'
  | 'mode'
  | 'ace'
  | 'address'
  | 'owner'
  | 'stripe'
  | 'program'
  /** Opaque by the RFC, but often text. */
  | 'printable'
  /** Its value chooses the type of the next `nested` body. */
  | 'selector';

interface Described {
  readonly meaning?: Meaning;
}

export interface Field {
  readonly name: string;
  readonly type: XdrType;
}

export interface ScalarType extends Described {
  readonly kind: 'uint32' | 'int32' | 'uint64' | 'int64' | 'bool';
}

export interface EnumType extends Described {
  readonly kind: 'enum';
  readonly values: Readonly<Record<string, number>>;
  readonly names: ReadonlyMap<number, string>;
}

export interface Flag {
  readonly name: string;
  readonly value: number;
  /** The same as `value` for a single bit; wider for a number packed into the word. */
  readonly mask: number;
}

export interface FlagsType extends Described {
  readonly kind: 'flags';
  readonly flags: readonly Flag[];
  /** Other names for bits and for combinations of them. Never shown. */
  readonly aliases: Readonly<Record<string, number>>;
}

/** A counted array of words in which each bit has a name. */
export interface BitmapType extends Described {
  readonly kind: 'bitmap';
  readonly names: ReadonlyMap<number, string>;
}

export interface FixedOpaqueType extends Described {
  readonly kind: 'fixed';
  readonly size: number;
}

/** Counted bytes: shown as hex (`opaque`), as text, or by length alone (`data`, a file's contents). */
export interface CountedType extends Described {
  readonly kind: 'opaque' | 'text' | 'data';
  readonly max: number;
}

/** XDR's void is a struct without fields. */
export interface StructType extends Described {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

export interface UnionType extends Described {
  readonly kind: 'union';
  readonly discriminant: Field;
  /** A null arm is void. */
  readonly arms: ReadonlyMap<number, Field | null>;
  /** Undefined when other values are invalid. */
  readonly otherwise: Field | null | undefined;
}

/** A counted `array` or a linked `list`. */
export interface SequenceType extends Described {
  readonly kind: 'array' | 'list';
  readonly element: XdrType;
  readonly max: number;
}

/** A bitmap, then an opaque that holds one value for each bit set: NFSv4's attributes and notifications. */
export interface PackedType extends Described {
  readonly kind: 'packed';
  readonly maskName: string;
  readonly valuesName: string;
  readonly mask: BitmapType;
  readonly members: ReadonlyMap<number, Field>;
}

/** An opaque that holds XDR, of a type chosen by the last `selector` read. Other bodies stay opaque. */
export interface NestedType extends Described {
  readonly kind: 'nested';
  readonly bodies: ReadonlyMap<number, XdrType>;
}

export type XdrType =
  | ScalarType
  | EnumType
  | FlagsType
  | BitmapType
  | FixedOpaqueType
  | CountedType
  | StructType
  | UnionType
  | SequenceType
  | PackedType
  | NestedType;

export const UNBOUNDED = 0xffffffff;
/** Elements in one array or list. */
export const MAX_LIST_LENGTH = 1_000_000;
/** Enough for a set of NFSv4 operations that includes ILLEGAL, bit 10044. */
export const MAX_BITMAP_WORDS = 320;

export const uint32: ScalarType = { kind: 'uint32' };
export const int32: ScalarType = { kind: 'int32' };
export const uint64: ScalarType = { kind: 'uint64' };
export const int64: ScalarType = { kind: 'int64' };
export const bool: ScalarType = { kind: 'bool' };
export const fileData: CountedType = { kind: 'data', max: UNBOUNDED };
export const nothing: StructType = { kind: 'struct', fields: [] };

type Numbers = Readonly<Record<string, number>>;
type Fields = Readonly<Record<string, XdrType>>;

export function meaning<Type extends XdrType>(what: Meaning, type: Type): Type {
  return { ...type, meaning: what };
}

export function prefixed(prefix: string, values: Numbers): Numbers {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
}

function namesOf(values: Numbers): Map<number, string> {
  return new Map(Object.entries(values).map(([name, value]) => [value, name]));
}

function fieldsOf(fields: Fields): Field[] {
  return Object.entries(fields).map(([name, type]) => ({ name, type }));
}

export function enumeration(values: Numbers): EnumType {
  return { kind: 'enum', values, names: namesOf(values) };
}

export function flags(
  bits: Numbers,
  extras: { readonly aliases?: Numbers; readonly numbers?: { readonly mask: number; readonly values: Numbers } } = {},
): FlagsType {
  const { aliases = {}, numbers = { mask: 0, values: {} } } = extras;
  const single = Object.entries(bits).map(([name, value]) => ({ name, value, mask: value }));
  const packedIn = Object.entries(numbers.values).map(([name, value]) => ({ name, value, mask: numbers.mask }));
  return { kind: 'flags', flags: [...single, ...packedIn].sort((a, b) => a.value - b.value), aliases };
}

/** `bits` gives each name its bit number. */
export function bitmap(bits: Numbers): BitmapType {
  return { kind: 'bitmap', names: namesOf(bits) };
}

export function fixed(size: number): FixedOpaqueType {
  return { kind: 'fixed', size };
}

export function opaque(max: number = UNBOUNDED): CountedType {
  return { kind: 'opaque', max };
}

export function text(max: number = UNBOUNDED): CountedType {
  return { kind: 'text', max };
}

export function struct(fields: Fields): StructType {
  return { kind: 'struct', fields: fieldsOf(fields) };
}

export function array(element: XdrType, max: number = UNBOUNDED): SequenceType {
  return { kind: 'array', element, max };
}

/** `element` leaves out the pointer to the next one. */
export function list(element: XdrType): SequenceType {
  return { kind: 'list', element, max: UNBOUNDED };
}

/** `union({ how: someEnum }, { CASE: { field: type }, OTHER: null, default: null })`; a null arm is void. */
export function union(switchOn: Fields, cases: Readonly<Record<string, Fields | null>>): UnionType {
  const discriminant = fieldsOf(switchOn)[0] as Field;
  const labels: Numbers = discriminant.type.kind === 'enum' ? discriminant.type.values : { FALSE: 0, TRUE: 1 };
  const arms = new Map<number, Field | null>();
  let otherwise: Field | null | undefined;
  for (const [label, fields] of Object.entries(cases)) {
    const arm = fields && (fieldsOf(fields)[0] as Field);
    const value = labels[label];
    if (label === 'default') otherwise = arm;
    else if (value === undefined) throw new Error(`${label} is not a value of ${discriminant.name}`);
    else arms.set(value, arm);
  }
  return { kind: 'union', discriminant, arms, otherwise };
}

/** The commonest union: a flag, and a value if it is set. */
export function when(flagName: string, field: Fields): UnionType {
  return union({ [flagName]: bool }, { TRUE: field, FALSE: null });
}

export type Members = Readonly<Record<string, readonly [bit: number, type: XdrType]>>;

export function packed(maskName: string, valuesName: string, members: Members): PackedType {
  const entries = Object.entries(members).sort(([, [a]], [, [b]]) => a - b);
  return {
    kind: 'packed',
    maskName,
    valuesName,
    mask: bitmap(Object.fromEntries(entries.map(([name, [bit]]) => [name, bit]))),
    members: new Map(entries.map(([name, [bit, type]]) => [bit, { name, type }])),
  };
}

export function nested(selector: EnumType, bodies: Fields): NestedType {
  const entries = Object.entries(bodies).map(([label, type]): [number, XdrType] => {
    const value = selector.values[label];
    if (value === undefined) throw new Error(`${label} is not a value of the selector`);
    return [value, type];
  });
  return { kind: 'nested', bodies: new Map(entries) };
}

export function armOf(type: UnionType, value: number): Field | null | undefined {
  return type.arms.has(value) ? type.arms.get(value) : type.otherwise;
}

/** A `resok` arm only wraps a successful result, so its fields are shown in the union's place. */
export function isWrapper(arm: Field): arm is Field & { readonly type: StructType } {
  return arm.type.kind === 'struct' && /resok4?$/.test(arm.name);
}

export function padded(length: number): number {
  return length + (-length & 3);
}

/** The encoded size of a type if it is always the same, else null. */
export function fixedSize(type: XdrType): number | null {
  switch (type.kind) {
    case 'uint32':
    case 'int32':
    case 'bool':
    case 'enum':
    case 'flags':
      return 4;
    case 'uint64':
    case 'int64':
      return 8;
    case 'fixed':
      return padded(type.size);
    case 'struct':
      return type.fields.reduce<number | null>((sum, field) => {
        const size = fixedSize(field.type);
        return sum === null || size === null ? null : sum + size;
      }, 0);
    default:
      return null;
  }
}

/** The named types directly inside a type. Elements and nested bodies have an empty name. */
export function partsOf(type: XdrType): readonly Field[] {
  switch (type.kind) {
    case 'struct':
      return type.fields;
    case 'union':
      return [type.discriminant, ...type.arms.values(), type.otherwise].flatMap((arm) => {
        if (!arm) return [];
        return isWrapper(arm) ? arm.type.fields : [arm];
      });
    case 'array':
    case 'list':
      return [{ name: '', type: type.element }];
    case 'packed':
      return [...type.members.values()];
    case 'nested':
      return [...type.bodies.values()].map((body) => ({ name: '', type: body }));
    default:
      return [];
  }
}
