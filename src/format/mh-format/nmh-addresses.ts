// Addresses as nmh reads them, for mh-format and mhl alone. All else uses mime/header/addresses.ts.

/** One entry of an address field, in the pieces that mh-format(5) asks for. */
export interface NmhAddress {
  /** The entry as it was written, without its group's name. */
  text: string;
  /** Undefined for an empty group, and for text that is no address. */
  mailbox?: AddressParts;
  group?: { name: string; opens: boolean; closes: boolean };
}

export interface AddressParts {
  /** The personal name, quotes kept. */
  name: string;
  /** The comments, parentheses kept. */
  note: string;
  route: string;
  local: string;
  host: string;
  isUucp: boolean;
}

interface Token {
  text: string;
  start: number;
}

const TOKEN = /\s*([<>@,;:(["]|[^\s<>@,;:(["]+)/y;
/** The token after the last. */
const END = '';
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '"': '"' };

/** An entry of more tokens than this is no address, and they are not kept. */
const MAX_TOKENS = 500;

/** Splits an RFC 5322 address list, keeping each group's name with its members. */
export function parseAddresses(field: string): NmhAddress[] {
  return [...eachAddress(field, true)];
}

/** The addresses of a field, one by one. A caller that needs only the text of each can do without `wantsMailboxes`. */
export function* eachAddress(field: string, wantsMailboxes: boolean): Generator<NmhAddress> {
  let entry: Token[] = [];
  let group: { name: string; isEmpty: boolean } | undefined;
  let angle: 'outside' | 'address' | 'route' = 'outside';
  /** The last entry waits, since what follows may close its group. */
  let held: NmhAddress | undefined;
  const takeText = (end: number): string => field.slice(entry[0]?.start ?? end, end).trim();

  for (const token of tokenize(field)) {
    const { text } = token;
    if (text === ':' && angle === 'outside' && !group && entry.length > 0) {
      group = { name: takeText(token.start), isEmpty: true };
      entry = [];
    } else if ((text === ',' && angle !== 'route') || text === ';' || text === END) {
      if (entry.length > 0 || (group?.isEmpty && text !== ',')) {
        if (held) yield held;
        const mailbox =
          wantsMailboxes && entry.length > 0 && entry.length < MAX_TOKENS ? parseMailbox(entry) : undefined;
        held = {
          text: takeText(token.start),
          mailbox,
          group: group && { name: group.name, opens: group.isEmpty, closes: false },
        };
        if (group) group.isEmpty = false;
      }
      if (text !== ',' && group && held?.group) held.group.closes = true;
      if (text !== ',') group = undefined;
      entry = [];
      angle = 'outside';
    } else {
      if (text === '<' || text === '>') angle = text === '<' ? 'address' : 'outside';
      if (text === '@' && entry.at(-1)?.text === '<') angle = 'route';
      if (entry.length < MAX_TOKENS) entry.push(token);
    }
  }
  if (held) yield held;
}

/** `local@host`, without name or comments. */
export function bareAddress({ local, host, isUucp }: AddressParts): string {
  if (isUucp) return `${host}!${local}`;
  return host ? `${local}@${host}` : local;
}

/** The mailbox in standard form. */
export function properAddress(mailbox: AddressParts): string {
  const { name, note, route, local } = mailbox;
  const comments = note && ` ${note}`;
  if (!name && !route) return bareAddress(mailbox) + comments;
  return `${name || local}${comments} <${route}${bareAddress(mailbox)}>`;
}

function* tokenize(field: string): Generator<Token> {
  for (let position = 0; ;) {
    TOKEN.lastIndex = position;
    const text = TOKEN.exec(field)?.[1];
    if (text === undefined) {
      yield { text: END, start: field.length };
      return;
    }
    const start = TOKEN.lastIndex - text.length;
    const closer = text.length === 1 ? CLOSERS[text] : undefined;
    position = closer ? enclosedEnd(field, start, closer) : TOKEN.lastIndex;
    yield { text: field.slice(start, position), start };
  }
}

function enclosedEnd(field: string, start: number, closer: string): number {
  let depth = 1;
  for (let index = start + 1; index < field.length; index++) {
    const character = field[index];
    if (character === '\\') index++;
    else if (character === closer && --depth === 0) return index + 1;
    else if (character === '(' && closer === ')') depth++;
  }
  return field.length;
}

function parseMailbox(tokens: Token[]): AddressParts | undefined {
  const texts = tokens.map((token) => token.text);
  const note = texts.filter((text) => text.startsWith('(')).join(' ');
  const words = texts.filter((text) => !text.startsWith('('));
  const open = words.indexOf('<');
  if (open >= 0 && words.at(-1) !== '>') return undefined;
  const inner = open >= 0 ? words.slice(open + 1, -1) : words;
  const routeLength = inner[0] === '@' ? inner.indexOf(':') + 1 : 0;
  const [local = '', separator, host = '', ...extra] = joinDotted(inner.slice(routeLength));
  if (!/^[^<>@,:]/.test(local) || extra.length > 0) return undefined;
  if (separator !== undefined && (!/^(@|at)$/i.test(separator) || !/^[^<>@,:]/.test(host))) return undefined;
  const name = words.slice(0, Math.max(open, 0)).join(' ');
  const route = inner.slice(0, routeLength).join('');
  const bang = host ? -1 : local.indexOf('!');
  if (bang > 0)
    return { name, note, route, local: local.slice(bang + 1), host: local.slice(0, bang), isUucp: true };
  return { name, note, route, local, host, isUucp: false };
}

/** The obsolete syntax allows blanks, comments and quotes around the dots of an address. */
function joinDotted(words: string[]): string[] {
  const joined: string[] = [];
  words.forEach((word, index) => {
    const previous = words[index - 1] ?? '@';
    const continues = previous !== '@' && word !== '@' && (word.startsWith('.') || previous.endsWith('.'));
    joined.push(continues ? (joined.pop() ?? '') + word : word);
  });
  return joined;
}
