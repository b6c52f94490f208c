import { htmlTokenizer } from '../../system/libraries';

export type Attributes = Partial<Record<string, string>>;

export interface HtmlHandler {
  open(name: string, attributes: Attributes, isSelfClosing: boolean): void;
  close(name: string): void;
  text(text: string): void;
}

const WANTED_ATTRIBUTES = new Set(
  'alt class colspan hidden href id media open reversed role start style type value'.split(' '),
);
const MAX_ATTRIBUTE = 8192;

/**
 * Feeds `handler` the tags and text of HTML as it streams in. Only htmlparser2's tokenizer is used:
 * its parser, and the converters built on it, take quadratic time or overflow on deep nesting.
 */
export function createHtmlReader(handler: HtmlHandler): { write(chunk: string): void; end(): void } {
  // The tokenizer gives offsets into the whole input, of which only the unfinished end is kept.
  let buffer = '';
  let base = 0;
  let consumed = 0;
  const slice = (start: number, end: number): string => {
    consumed = end;
    return buffer.slice(start - base, end - base);
  };
  let tag = '';
  let attributes: Attributes = {};
  let attribute: string | undefined;
  const addToAttribute = (text: string): void => {
    const value = attribute && attributes[attribute];
    if (attribute && value !== undefined && value.length < MAX_ATTRIBUTE)
      attributes[attribute] = value + text;
  };
  const skip = (_start: number, end: number): void => {
    consumed = end;
  };
  const tokenizer = new (htmlTokenizer())(
    { decodeEntities: true },
    {
      ontext: (start, end) => handler.text(slice(start, end)),
      ontextentity: (code) => handler.text(String.fromCodePoint(code)),
      onopentagname(start, end) {
        tag = slice(start, end).toLowerCase();
        attributes = {};
      },
      onattribname(start, end) {
        const name = slice(start, end).toLowerCase();
        attribute = WANTED_ATTRIBUTES.has(name) && !(name in attributes) ? name : undefined;
        if (attribute) attributes[attribute] = '';
      },
      onattribdata: (start, end) => addToAttribute(slice(start, end)),
      onattribentity: (code) => addToAttribute(String.fromCodePoint(code)),
      onattribend: () => (attribute = undefined),
      onopentagend: () => handler.open(tag, attributes, false),
      onselfclosingtag: () => handler.open(tag, attributes, true),
      onclosetag: (start, end) => handler.close(slice(start, end).toLowerCase()),
      oncdata: skip,
      oncomment: skip,
      ondeclaration: skip,
      onprocessinginstruction: skip,
      onend: () => undefined,
    },
  );
  return {
    write(chunk) {
      buffer = buffer.slice(consumed - base) + chunk;
      base = consumed;
      tokenizer.write(chunk);
    },
    end: () => tokenizer.end(),
  };
}
