import { FilterError } from './filter-error.ts';
import { type Token, tokenize } from './lexer.ts';

/** Parentheses and negations inside one another. */
export const MAX_NESTING = 100;

export type Relation = '==' | '!=' | '===' | '!==' | '<' | '<=' | '>' | '>=' | 'contains' | 'matches' | 'in';

/** One value, or a range of them. */
export interface Member {
  readonly from: Token;
  readonly to: Token | null;
}

export interface Test {
  readonly kind: 'test';
  readonly field: Token;
  /** The operand of `&`. */
  readonly mask: Token | null;
  /** Null for a bare field. */
  readonly comparison: { readonly relation: Relation; readonly at: Token; readonly members: readonly Member[] } | null;
}

export type Expression =
  | Test
  | { readonly kind: 'not'; readonly operand: Expression }
  | { readonly kind: 'and' | 'or' | 'xor'; readonly operands: readonly Expression[] };

const RELATIONS: ReadonlyMap<string, Relation> = new Map([
  ...(['==', '!=', '===', '!==', '<', '<=', '>', '>=', 'contains', 'matches', 'in'] as const).map(
    (each): [string, Relation] => [each, each],
  ),
  ...Object.entries<Relation>({
    eq: '==',
    any_eq: '==',
    ne: '!=',
    all_ne: '!=',
    all_eq: '===',
    any_ne: '!==',
    '~=': '!==',
    lt: '<',
    le: '<=',
    gt: '>',
    ge: '>=',
    '~': 'matches',
  }),
]);

/** From the loosest to the tightest. */
const CONNECTIVES = [
  { kind: 'or', symbol: '||' },
  { kind: 'xor', symbol: '^^' },
  { kind: 'and', symbol: '&&' },
] as const;

export function relationOf(token: Token | undefined): Relation | undefined {
  return token && token.kind !== 'string' ? RELATIONS.get(token.text.toLowerCase()) : undefined;
}

class Parser {
  private index = 0;
  private depth = 0;
  private readonly text: string;
  private readonly tokens: readonly Token[];

  constructor(text: string) {
    this.text = text;
    this.tokens = tokenize(text);
  }

  parse(): Expression | null {
    if (this.tokens.length === 1) return null;
    const expression = this.connected(0);
    if (this.next.kind === 'end') return expression;
    if (this.next.text === ')') this.fail(this.next, 'this ) closes nothing');
    this.fail(this.next, `expected an operator such as == or && before "${this.next.text}"`);
  }

  private get next(): Token {
    return this.tokens[this.index] as Token;
  }

  private fail(token: Token, reason: string): never {
    throw new FilterError(this.text, token, reason);
  }

  private accept(...spellings: readonly string[]): boolean {
    const isWanted = this.next.kind !== 'string' && spellings.includes(this.next.text.toLowerCase());
    if (isWanted) this.index++;
    return isWanted;
  }

  private connected(level: number): Expression {
    const connective = CONNECTIVES[level];
    if (!connective) return this.unary();
    const operands = [this.connected(level + 1)];
    while (this.accept(connective.symbol, connective.kind)) operands.push(this.connected(level + 1));
    return operands.length === 1 ? (operands[0] as Expression) : { kind: connective.kind, operands };
  }

  private unary(): Expression {
    const opening = this.next;
    const isNegated = this.accept('!', 'not');
    if (!isNegated && !this.accept('(')) return this.test();
    if (++this.depth > MAX_NESTING) this.fail(opening, `the filter is nested more than ${MAX_NESTING} deep`);
    const inner = isNegated ? this.unary() : this.connected(0);
    this.depth--;
    if (isNegated) return { kind: 'not', operand: inner };
    if (!this.accept(')')) {
      if (this.next.kind === 'end') this.fail(opening, 'this ( is never closed');
      this.fail(this.next, `expected ) or an operator before "${this.next.text}"`);
    }
    // `(field & mask) == value`
    const isMaskedField = inner.kind === 'test' && inner.mask !== null && inner.comparison === null;
    return isMaskedField ? this.compared(inner.field, inner.mask) : inner;
  }

  private test(): Expression {
    const field = this.next;
    if (field.kind === 'string')
      this.fail(field, `a test begins with a field, as in: path contains ${JSON.stringify(field.text)}`);
    if (field.kind !== 'word')
      this.fail(field, field.kind === 'end' ? 'expected a field here' : `expected a field before ${field.text}`);
    this.index++;
    return this.compared(field, this.accept('&', 'bitwise_and') ? this.value('&') : null);
  }

  private compared(field: Token, mask: Token | null): Expression {
    const isNotIn = relationOf(this.tokens[this.index + 1]) === 'in' && this.accept('not');
    const at = this.next;
    const relation = relationOf(at);
    if (!relation) return { kind: 'test', field, mask, comparison: null };
    this.index++;
    const members = relation === 'in' ? this.set() : [{ from: this.value(at.text), to: null }];
    const test: Test = { kind: 'test', field, mask, comparison: { relation, at, members } };
    return isNotIn ? { kind: 'not', operand: test } : test;
  }

  private value(after: string): Token {
    const token = this.next;
    if (token.kind !== 'word' && token.kind !== 'string') this.fail(token, `expected a value after ${after}`);
    this.index++;
    return token;
  }

  /** Commas are optional, as they were in Wireshark before 3.6. */
  private set(): Member[] {
    const opening = this.next;
    if (!this.accept('{')) this.fail(opening, 'expected a set in braces, such as {1, 2, 5..9}');
    const members: Member[] = [];
    do {
      if (this.next.kind === 'end') this.fail(opening, 'this { is never closed');
      members.push({
        from: this.value(members.length > 0 ? ',' : '{'),
        to: this.accept('..') ? this.value('..') : null,
      });
      this.accept(',');
    } while (!this.accept('}'));
    return members;
  }
}

/** Null for a filter that is blank. */
export function parseFilter(text: string): Expression | null {
  return new Parser(text).parse();
}
