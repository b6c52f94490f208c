/** One entry of an address field, in the pieces that mh-format(5) asks for. */
export interface Address {
  /** The entry as it was written, without its group's name. */
  text: string;
  /** Undefined for an empty group, and for text that is no address. */
  mailbox?: Mailbox;
  group?: { name: string; opens: boolean; closes: boolean };
}

export interface Mailbox {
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
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '"': '"' };

/** Splits an RFC 5322 address list, keeping each group's name with its members. */
export function parseAddresses(field: string): Address[] {
  const addresses: Address[] = [];
  let entry: Token[] = [];
  let group: { name: string; first: number } | undefined;
  let angle: 'outside' | 'address' | 'route' = 'outside';

  const takeText = (end: number): string => field.slice(entry[0]?.start ?? end, end).trim();
  const endEntry = (end: number): void => {
    if (entry.length > 0) {
      const membership = group && {
        name: group.name,
        opens: addresses.length === group.first,
        closes: false,
      };
      addresses.push({ text: takeText(end), mailbox: parseMailbox(entry), group: membership });
    }
    entry = [];
    angle = 'outside';
  };
  const endGroup = (): void => {
    if (group?.first === addresses.length) {
      addresses.push({ text: '', group: { name: group.name, opens: true, closes: false } });
    }
    const last = addresses.at(-1)?.group;
    if (group && last) last.closes = true;
    group = undefined;
  };

  for (const token of tokenize(field)) {
    if (token.text === ':' && angle === 'outside' && !group && entry.length > 0) {
      group = { name: takeText(token.start), first: addresses.length };
      entry = [];
    } else if ((token.text === ',' && angle !== 'route') || token.text === ';') {
      endEntry(token.start);
      if (token.text === ';') endGroup();
    } else {
      if (token.text === '<' || token.text === '>') angle = token.text === '<' ? 'address' : 'outside';
      if (token.text === '@' && entry.at(-1)?.text === '<') angle = 'route';
      entry.push(token);
    }
  }
  endEntry(field.length);
  endGroup();
  return addresses;
}

/** The same entries, for a caller that needs only their text. Most fields hold one plain address. */
export function splitAddresses(field: string): Pick<Address, 'text' | 'group'>[] {
  return /[,;:]/.test(field) ? parseAddresses(field) : [{ text: field.trim() }];
}

/** `local@host`, without name or comments. */
export function bareAddress({ local, host, isUucp }: Mailbox): string {
  if (isUucp) return `${host}!${local}`;
  return host ? `${local}@${host}` : local;
}

/** The mailbox in standard form. */
export function properAddress(mailbox: Mailbox): string {
  const { name, note, route, local } = mailbox;
  const comments = note && ` ${note}`;
  if (!name && !route) return bareAddress(mailbox) + comments;
  return `${name || local}${comments} <${route}${bareAddress(mailbox)}>`;
}

function* tokenize(field: string): Generator<Token> {
  for (let position = 0; ;) {
    TOKEN.lastIndex = position;
    const text = TOKEN.exec(field)?.[1];
    if (text === undefined) return;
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

function parseMailbox(tokens: Token[]): Mailbox | undefined {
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
