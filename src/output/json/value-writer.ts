// Writes XDR as JSON without building a tree. It checks nothing, so it is only for messages that scanned as sound.
import { elidedWithin } from '../../xdr/message-bytes.ts';
import {
  type BitmapType,
  type EnumType,
  type Field,
  type FlagsType,
  isWrapper,
  type NestedType,
  type PackedType,
  padded,
  type SequenceType,
  type UnionType,
  uint64,
  type XdrType,
} from '../../xdr/schema.ts';
import { bitName, bitsOf, bytesToText, flagNames, hyperText } from '../../xdr/values.ts';
import { Literal } from './literal.ts';
import { follow, RecipeBuilder, type Step, type ValueWriter } from './recipe.ts';

const COMMA = 0x2c;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const NO_FLAGS = new Literal('[]');
const TRUE = new Literal('true');
const FALSE = new Literal('false');
/** Real traffic repeats a few flag words and bitmaps; random ones must not fill the memory. */
const MAX_REMEMBERED = 256;
const SMALL_VALUES = 16;
const OTHERWISE = -1;

/** The value of the last field with the meaning `selector`. */
let selector = 0;

const writeInt32: ValueWriter = (out, { block }, at) => {
  out.number(block.view.getInt32(at));
  return at + 4;
};

const writeBool: ValueWriter = (out, { block }, at) => {
  out.literal(block.view.getInt32(at) === 0 ? FALSE : TRUE);
  return at + 4;
};

function int64Writer(): ValueWriter {
  const writeUint64 = writerOf(uint64);
  return (out, message, at) => {
    if (message.block.view.getInt32(at) >= 0) return writeUint64(out, message, at);
    out.jsonString(hyperText(message.block.view, at, true));
    return at + 8;
  };
}

const writeOpaque: ValueWriter = (out, { block }, at) => {
  const length = block.view.getInt32(at);
  out.hexString(block.view, at + 4, length);
  return at + 4 + padded(length);
};

export const writeText: ValueWriter = (out, { block }, at) => {
  const length = block.view.getInt32(at);
  if (!out.plainString(block.bytes, at + 4, at + 4 + length))
    out.jsonString(bytesToText(block.bytes, at + 4, at + 4 + length));
  return at + 4 + padded(length);
};

const writeDataLength: ValueWriter = (out, message, at) => {
  const length = message.block.view.getUint32(at);
  out.number(length);
  return at + 4 + padded(length) - elidedWithin(message, at + 4, padded(length));
};

function enumWriter(type: EnumType): ValueWriter {
  const names = new Map([...type.names].map(([value, name]) => [value, new Literal(`"${name}"`)]));
  // A Map is slow, and most enumerations count from 0.
  const firstNames = Array.from({ length: SMALL_VALUES }, (_, value) => names.get(value));
  const isSelector = type.meaning === 'selector';
  return (out, { block }, at) => {
    const value = block.view.getUint32(at);
    const name = value < SMALL_VALUES ? firstNames[value] : names.get(value);
    if (name) out.literal(name);
    else out.number(value);
    if (isSelector) selector = value;
    return at + 4;
  };
}

function flagsWriter(type: FlagsType): ValueWriter {
  const known = new Map<number, Literal>();
  return (out, { block }, at) => {
    const word = block.view.getInt32(at);
    let names = word === 0 ? NO_FLAGS : known.get(word);
    if (!names) {
      names = new Literal(JSON.stringify(flagNames(type, word >>> 0)));
      if (known.size < MAX_REMEMBERED) known.set(word, names);
    }
    out.literal(names);
    return at + 4;
  };
}

/** Remembers what was made of each bitmap, by its words. */
function byBitmap<Made>(make: (bits: number[]) => Made): (view: DataView, at: number) => Made {
  const known: { readonly words: number[]; readonly made: Made }[] = [];
  // Apart, because a function whose variables a closure takes allocates room for them at every call.
  function learn(view: DataView, at: number): Made {
    const count = view.getInt32(at);
    const made = make(bitsOf(view, at + 4, count));
    if (known.length < MAX_REMEMBERED)
      known.push({ words: Array.from({ length: count + 1 }, (_, index) => view.getInt32(at + index * 4)), made });
    return made;
  }
  return (view, at) => {
    for (let index = 0; index < known.length; index++) {
      const { words, made } = known[index] as (typeof known)[number];
      let same = 0;
      while (same < words.length && words[same] === view.getInt32(at + same * 4)) same++;
      if (same === words.length) return made;
    }
    return learn(view, at);
  };
}

function bitmapWriter(type: BitmapType): ValueWriter {
  const namesAt = byBitmap((bits) => new Literal(JSON.stringify(bits.map((bit) => bitName(type, bit)))));
  return (out, { block: { view } }, at) => {
    out.literal(namesAt(view, at));
    return at + 4 + view.getInt32(at) * 4;
  };
}

function layOutFields(recipe: RecipeBuilder, fields: readonly Field[], opening: '{' | ','): RecipeBuilder {
  if (fields.length === 0 && opening === '{') recipe.text(opening);
  for (const [index, { name, type }] of fields.entries())
    layOut(recipe.text(`${index === 0 ? opening : ','}"${name}":`), type);
  return recipe.text('}');
}

/** Inner structs are laid out flat, so that their names join the text around them. */
function layOut(recipe: RecipeBuilder, type: XdrType): RecipeBuilder {
  if (type.kind === 'struct') layOutFields(recipe, type.fields, '{');
  else if (type.kind === 'uint32') recipe.uint32();
  else if (type.kind === 'uint64') recipe.uint64();
  else if (type.kind === 'fixed') recipe.hex(type.size);
  else recipe.other(writerOf(type));
  return recipe;
}

/** The fields and a closing brace. `begun` is the text of an object that has other members before them. */
export function fieldsRecipe(fields: readonly Field[], begun = ''): Step {
  return layOutFields(new RecipeBuilder().text(begun), fields, begun === '' ? '{' : ',').build();
}

/** The value between two texts. */
export function framedRecipe(before: string, type: XdrType, after: string): Step {
  return layOut(new RecipeBuilder().text(before), type).text(after).build();
}

function flatWriter(type: XdrType): ValueWriter {
  const recipe = framedRecipe('', type, '');
  return (out, message, at) => follow(recipe, out, message, at);
}

function unionWriter({ discriminant, arms, otherwise }: UnionType): ValueWriter {
  const armRecipe = (arm: Field | null | undefined): Step =>
    fieldsRecipe([discriminant, ...(!arm ? [] : isWrapper(arm) ? arm.type.fields : [arm])]);
  const recipes = new Map<number, Step>();
  return (out, message, at) => {
    const word = message.block.view.getUint32(at);
    const value = arms.has(word) ? word : OTHERWISE;
    let recipe = recipes.get(value);
    if (recipe === undefined) {
      recipe = armRecipe(value === OTHERWISE ? otherwise : arms.get(value));
      recipes.set(value, recipe);
    }
    return follow(recipe, out, message, at);
  };
}

function sequenceWriter({ kind, element }: SequenceType): ValueWriter {
  const writeElement = writerOf(element);
  const isLinked = kind === 'list';
  return (out, message, from) => {
    const { view } = message.block;
    let at = from + 4;
    out.byte(OPEN_LIST);
    for (let index = 0; isLinked ? view.getInt32(at - 4) !== 0 : index < view.getInt32(from); index++) {
      if (index > 0) out.byte(COMMA);
      at = writeElement(out, message, at) + (isLinked ? 4 : 0);
    }
    out.byte(CLOSE_LIST);
    return at;
  };
}

function packedWriter(type: PackedType): ValueWriter {
  const membersAt = byBitmap((bits) => fieldsRecipe(bits.map((bit) => type.members.get(bit) as Field)));
  return (out, message, at) => {
    const { view } = message.block;
    return follow(membersAt(view, at), out, message, at + 8 + view.getInt32(at) * 4);
  };
}

function nestedWriter(type: NestedType): ValueWriter {
  return (out, message, at) => {
    const body = message.block.view.getInt32(at) !== 0 && type.bodies.get(selector);
    return body ? writerOf(body)(out, message, at + 4) : writeOpaque(out, message, at);
  };
}

function makeWriter(type: XdrType): ValueWriter {
  switch (type.kind) {
    case 'uint32':
    case 'uint64':
    case 'fixed':
    case 'struct':
      return flatWriter(type);
    case 'int32':
      return writeInt32;
    case 'int64':
      return int64Writer();
    case 'bool':
      return writeBool;
    case 'enum':
      return enumWriter(type);
    case 'flags':
      return flagsWriter(type);
    case 'bitmap':
      return bitmapWriter(type);
    case 'opaque':
      return writeOpaque;
    case 'text':
      return writeText;
    case 'data':
      return writeDataLength;
    case 'union':
      return unionWriter(type);
    case 'array':
    case 'list':
      return sequenceWriter(type);
    case 'packed':
      return packedWriter(type);
    case 'nested':
      return nestedWriter(type);
  }
}

const writers = new Map<XdrType, ValueWriter>();

export function writerOf(type: XdrType): ValueWriter {
  let writer = writers.get(type);
  if (!writer) {
    writer = makeWriter(type);
    writers.set(type, writer);
  }
  return writer;
}
