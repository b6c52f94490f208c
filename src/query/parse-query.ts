// The grammar of -query, which is Gmail's: OR binds closer than the blank, and NOT or - closer still.
import { Failure } from '../system/errors';
import { nearestTo } from '../system/suggestion';
import type { Query } from './query';
import { QUERY_FIELDS, wordsTerm } from './query-fields';

/** A bracket, a minus before something, a phrase in straight or curly quotes, a field's name, or a word. */
const TOKEN =
  /\s*(?:([(){}])|(-)(?=[^\s)}])|["\u201c\u201e]([^"\u201c\u201d]*)(["\u201c\u201d]\*?)?|([a-z_]+|rfc822msgid):(?!\/\/)|([^\s(){}"\u201c\u201d\u201e]+))/iy;
const REST_OF_WORD = /[^\s(){}"\u201c\u201e]*/y;
const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ['OR', 'or'],
  ['|', 'or'],
  ['AND', 'and'],
  ['NOT', 'not'],
]);
/** These start a word, though they look like fields. */
const NOT_FIELDS = ['mailto', 'tel', 'urn', 'news', 're', 'fw', 'fwd', 'aw'];
/** What other programs call our fields. */
const OTHER_NAMES: Partial<Record<string, string>> = {
  folder: 'in',
  mailbox: 'in',
  attachment: 'filename',
  file: 'filename',
  name: 'filename',
  date: 'after',
  since: 'after',
  until: 'before',
  text: 'body',
  sender: 'from',
};
/** What Gmail has and an export cannot answer, and what to write instead. */
const UNSUPPORTED: readonly [term: RegExp, advice: string][] = [
  [
    /^(from|to|cc|bcc|with|deliveredto):me$/,
    'an export does not say whose it is, so write your address, or put "me" in quotes',
  ],
  [/^has:youtube$/, 'look for its links, as with {youtube.com youtu.be}'],
  [
    /^has:(drive|document|spreadsheet|presentation)$/,
    'look for its links, as with {docs.google.com drive.google.com}',
  ],
  [
    /^has:\w+-(star|bang|guillemet|check|info|question)$/,
    'an export has only one kind of star, which is:starred finds',
  ],
  [/^(label|in):encryptedmail$/, 'a search names each message that is encrypted'],
];
const AROUND_IN_QUOTES = /\sAROUND\s+\d+\s/;
const MAX_DEPTH = 100;

type Bracket = '(' | ')' | '{' | '}';
type Operator = 'not' | 'or' | 'and';
type Token = { kind: Bracket | Operator } | { kind: 'value' | 'field'; text: string; isQuoted?: boolean };

/** A faulty query is refused with a `Failure` that quotes it. */
export function parseQuery(text: string, now: number): Query {
  try {
    return new Parser(tokensOf(text), now).whole();
  } catch (error) {
    throw error instanceof Failure ? new Failure(`in the query '${text}': ${error.message}`) : error;
  }
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  for (let position = 0; text.slice(position).trim() !== '';) {
    TOKEN.lastIndex = position;
    const [whole = '', bracket, minus, phrase, closing, field, word = ''] = TOKEN.exec(text) ?? [];
    position += whole.length;
    const isValue = tokens.at(-1)?.kind === 'field';
    const operator = isValue ? undefined : OPERATORS.get(word);
    if ((word === 'AROUND' && !isValue) || AROUND_IN_QUOTES.test(phrase ?? ''))
      throw new Failure(
        'AROUND is not supported; leave it and its number out, or write "around" for the word',
      );
    if (whole === '' || (phrase !== undefined && !closing))
      throw new Failure('a quotation is not closed; add the missing "');
    if (bracket) tokens.push({ kind: bracket as Bracket });
    else if (minus) tokens.push({ kind: 'not' });
    else if (phrase !== undefined)
      tokens.push({ kind: 'value', text: phrase + (closing?.slice(1) ?? ''), isQuoted: true });
    else if (field && !isValue && !NOT_FIELDS.includes(field.toLowerCase()))
      tokens.push({ kind: 'field', text: field });
    else if (field) {
      REST_OF_WORD.lastIndex = position;
      const [rest = ''] = REST_OF_WORD.exec(text) ?? [];
      position += rest.length;
      tokens.push({ kind: 'value', text: `${field}:${rest}` });
    } else if (operator) tokens.push({ kind: operator });
    else tokens.push({ kind: 'value', text: word });
  }
  return tokens;
}

function adviceOnField(name: string): string {
  const meant =
    (Object.hasOwn(OTHER_NAMES, name) && OTHER_NAMES[name]) || nearestTo(name, QUERY_FIELDS.keys());
  return meant ? `did you mean ${meant}:?` : `the fields are ${[...QUERY_FIELDS.keys()].join(', ')}.`;
}

/** Makes a term of a value, under the field that it stands in. */
type Compile = (value: string, isQuoted?: boolean) => Query;

class Parser {
  private depth: number = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly now: number,
  ) {}

  whole(): Query {
    const query = this.all((value) => wordsTerm('anywhere', value), 'it has nothing to look for');
    const closing = this.tokens[0]?.kind;
    const opening = closing === '}' ? '{' : '(';
    if (closing)
      throw new Failure(`a ${closing} has no ${opening} before it; remove it, or add the ${opening}`);
    return query;
  }

  private all(compile: Compile, ifEmpty: string, kind: 'and' | 'or' = 'and'): Query {
    const parts: Query[] = [];
    while (this.tokens[0] && this.tokens[0].kind !== ')' && this.tokens[0].kind !== '}') {
      const hasAnd = parts.length > 0 && this.take('and');
      if (hasAnd && kind === 'or')
        throw new Failure('AND cannot stand in { }, which means OR; put it in ( )');
      parts.push(this.either(compile, hasAnd ? 'AND' : ''));
    }
    if (parts.length === 0 && (this.depth > 0 || this.tokens.length === 0)) throw new Failure(ifEmpty);
    return { kind, parts };
  }

  private either(compile: Compile, after: string): Query {
    const parts = [this.one(compile, after)];
    while (this.take('or')) parts.push(this.one(compile, 'OR'));
    return { kind: 'or', parts };
  }

  /** `after` is what stands before it, for the error if it is missing. */
  private one(compile: Compile, after: string): Query {
    const token = this.tokens.shift();
    if (++this.depth > MAX_DEPTH) throw new Failure('it is nested too deep');
    try {
      if (token?.kind === 'not') return { kind: 'not', part: this.one(compile, 'NOT') };
      if (token?.kind === 'value') return compile(token.text, token.isQuoted);
      if (token?.kind === 'field') return this.one(this.compilerFor(token.text), `${token.text}:`);
      if (token?.kind !== '(' && token?.kind !== '{')
        throw new Failure(
          after
            ? `${after} has nothing after it; add a word, or put it in quotes`
            : `${token?.kind.toUpperCase()} has nothing before it; add a word, or put it in quotes`,
        );
      // Within braces, the blank means OR.
      const closing = token.kind === '{' ? '}' : ')';
      const inner = this.all(compile, 'a pair of brackets has nothing in it', closing === '}' ? 'or' : 'and');
      if (!this.take(closing)) throw new Failure(`a ${token.kind} is not closed; add the missing ${closing}`);
      return inner;
    } finally {
      this.depth--;
    }
  }

  private compilerFor(written: string): Compile {
    const name = written.toLowerCase();
    const field = QUERY_FIELDS.get(name);
    if (!field)
      throw new Failure(
        `there is no field "${written}"; ${adviceOnField(name)} To look for the text itself, put it in quotes`,
      );
    return (value, isQuoted) => {
      const advice = isQuoted
        ? undefined
        : UNSUPPORTED.find(([term]) => term.test(`${name}:${value.toLowerCase()}`))?.[1];
      if (advice) throw new Failure(`Gmail's ${name}:${value} is not supported; ${advice}`);
      const { choices } = field;
      if (!choices) return field.compile(value, this.now);
      if (choices.includes(value.toLowerCase())) return field.compile(value.toLowerCase(), this.now);
      const meant = nearestTo(value.toLowerCase(), choices);
      throw new Failure(
        `there is no ${name}:${value}; ${meant ? `did you mean ${name}:${meant}?` : `${name}: takes ${choices.join(', ')}`}`,
      );
    };
  }

  private take(kind: Token['kind']): boolean {
    return this.tokens[0]?.kind === kind && this.tokens.shift() !== undefined;
  }
}
