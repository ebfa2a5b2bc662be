import { fieldNames, findField } from './fields.ts';
import { FilterError } from './filter-error.ts';
import { type Token, tokenize } from './lexer.ts';
import { relationOf } from './parser.ts';

export interface Completion {
  /** Where the word being typed begins. A candidate replaces the text from here to the cursor. */
  readonly from: number;
  readonly candidates: readonly string[];
}

const CONNECTIVES: readonly string[] = ['&&', '||'];
const OPERATORS: readonly string[] = ['==', '!=', '>', '>=', '<', '<=', 'contains', 'matches', 'in', ...CONNECTIVES];
const BEFORE_FIELD = /^(&&|\|\||\^\^|\(|!|and|or|xor|not)$/i;

function valuesOf(token: Token | undefined): readonly string[] {
  const field = token && findField(token.text);
  return field?.vocabulary?.spellings ?? (field?.type === 'boolean' ? ['true', 'false'] : []);
}

function expectedAfter(tokens: readonly Token[]): readonly string[] {
  const last = tokens.at(-1);
  const brace = tokens.findLastIndex(({ kind, text }) => kind === 'symbol' && (text === '{' || text === '}'));
  if (tokens[brace]?.text === '{') return valuesOf(tokens[brace - (tokens[brace - 2]?.text === 'not' ? 3 : 2)]);
  if (!last || (last.kind !== 'string' && BEFORE_FIELD.test(last.text))) return fieldNames();
  if (relationOf(last) === 'in') return ['{'];
  if (relationOf(last) || last.text === '&') return valuesOf(tokens.at(-2));
  const followsField = last.kind === 'word' && BEFORE_FIELD.test(tokens.at(-2)?.text ?? '(');
  return followsField ? OPERATORS : CONNECTIVES;
}

/** The fields, values or operators that could continue the word before the cursor. */
export function completeFilter(text: string, cursor: number = text.length): Completion {
  const typed = /[\w.-]*$/.exec(text.slice(0, cursor))?.[0].toLowerCase() ?? '';
  const from = cursor - typed.length;
  try {
    const expected = expectedAfter(tokenize(text.slice(0, from)).slice(0, -1));
    return { from, candidates: expected.filter((candidate) => candidate.toLowerCase().startsWith(typed)) };
  } catch (error) {
    if (error instanceof FilterError) return { from, candidates: [] };
    throw error;
  }
}
