import type { Constant, Definition } from './parse.ts';

function extended(earlier: Definition | undefined, later: Definition): Definition {
  if (!earlier || JSON.stringify(earlier) === JSON.stringify(later)) return later;
  if (earlier.kind === 'enum' && later.kind === 'enum')
    return { ...earlier, members: [...earlier.members, ...later.members] };
  if (earlier.kind === 'union' && later.kind === 'union') return { ...earlier, arms: [...earlier.arms, ...later.arms] };
  throw new Error(`${later.name} is defined twice`);
}

/** What a set of documents defines, and which of it a comparison has looked at. */
export class Definitions {
  private readonly types = new Map<string, Definition>();
  private readonly constants = new Map<string, Constant>();
  private readonly used = new Set<string>();

  /** An enumeration or a union that is defined again is extended. */
  constructor(definitions: readonly Definition[]) {
    for (const each of definitions) {
      if (each.kind === 'const') this.constants.set(each.name, each);
      else this.types.set(each.name, extended(this.types.get(each.name), each));
      if (each.kind === 'enum') for (const member of each.members) this.constants.set(member.name, member);
    }
  }

  type(name: string): Definition | undefined {
    if (this.types.has(name)) this.used.add(name);
    return this.types.get(name);
  }

  /** The value of a number or of a constant's name. */
  value(text: string): number | undefined {
    if (/^-?\d/.test(text)) return Number(text);
    if (text === 'TRUE' || text === 'FALSE') return Number(text === 'TRUE');
    const constant = this.constants.get(text);
    if (!constant) return undefined;
    this.used.add(text);
    return this.value(constant.value);
  }

  /** Names of the types, programs and constants. An enumeration counts as its members, since many only name bits. */
  names(wereUsed: boolean): { types: string[]; constants: string[] } {
    const wanted = (name: string): boolean => this.used.has(name) === wereUsed;
    const types = [...this.types.values()].filter(({ kind }) => kind !== 'enum').map(({ name }) => name);
    return { types: types.filter(wanted), constants: [...this.constants.keys()].filter(wanted) };
  }
}
