// Rules a message out from its bytes, without rendering it. It says "may be" whenever there is any doubt.
import { mayHoldParts } from '../containers/containers';
import { PGP_MARK, encryptionOf } from '../containers/encryption';
import { PICTURE_MARK } from '../containers/pasted-pictures';
import { OPTIONAL_BREAK } from '../format/patterns';
import { type Range, peek } from '../mime/bytes/source';
import { fieldValue, fieldValues } from '../mime/header/header';
import { type Part, descendants, fileNameOf, isMarkedAttachment, isMultipart } from '../mime/part';
import { textChunks } from '../mime/part-content';
import { unescaped } from '../render/html/events';
import { isHtmlInDisguise } from '../render/render';
import { remembered } from '../system/memo';
import { SEARCHED_FIELDS } from './searched-message';
import { foldWords } from './words';

/** What decoding or parsing could make letters of, or take out from between them. */
const CHANGES_IN_HEADER = /=\?|[\x80-\xff\x1b\\]|~\{|imcea|\w["()]+\w|\w\([^()]*\)\w/.source;
/** Characters that may fold into ASCII, or into nothing. Those of Chinese, Japanese and Korean never do. */
const MAY_BECOME_ASCII = /[\xa8-\u2fff\u3200-\u33ff\ua640-\uabff\ud800-\uffff]+/g;
/** A character reference that may give a letter, or nothing. Only numbers and a few old names can do without the semicolon. */
const REFERENCE =
  /&(?:#\w+;?|(?!nbsp;|amp;|quot;)\w+;|shy|\w(?:acute|grave|circ|uml|tilde|ring|cedil|slash)|aelig|szlig|eth|thorn|ord[fm]|sup\d|frac\d\d|micro)/gi;
/** The letters that mark an item of a list, and an address that <base> makes absolute, are not in the source. */
const MAX_LIST_MARKER = 7;
/** Where rendering may take something out of a word: at a tag, or at a line end in a link or in flowed text. */
const BEFORE_CUT = '(?: ?[\\r\\n]|[<\\t\\0])';
const AFTER_CUT = '(?:[>\\r\\n] ?|[\\t\\0])';
/** Anything but a field that ends in its only address, which is one of the Internet. */
const NOT_ONE_ADDRESS = /[,;:/]|imcea|^(?![^@]*\w@[\w-]+\.[\w.-]+>?\s*$)/i;
const FROM_WITH_ADDRESS = /\nFrom: [^\n]*\w@\w/;
const PLAIN_SUBTYPES = ['plain', 'html'];
const MAX_TEXT = 1 << 20;
const MIN_KEY = 2;
/** Nearly every header ends within so many bytes. */
const USUAL_HEADER = 6144;

const foldedPiece = remembered((text) => foldWords(text).replaceAll(OPTIONAL_BREAK, ''));
const decodedReference = remembered((text) => unescaped(text, false));

/** The header of a message that has not been scanned, with a newline before it. Undefined if it cannot be had so easily. */
export function rawHeaderOf(range: Range): string | undefined {
  const text = peek(range, range.start, USUAL_HEADER);
  const plainEnd = text.indexOf('\n\n');
  const end = plainEnd >= 0 ? plainEnd : text.indexOf('\n\r\n');
  return end < 0 ? undefined : `\n${text.slice(0, end)}`;
}

/** `key` is folded letters or digits that every match has in one piece. Without one, nothing is ruled out. */
export class Shortcut {
  private readonly isUsable: boolean;
  private readonly inHeader: RegExp;
  /** The key in any letter case. */
  private readonly inPlainText: RegExp;
  /** Its group is the key, or a start of it that ends at a cut. It also matches what makes words of its own. */
  private readonly inMarkup: RegExp;
  /** For a start of each length, how the rest of the key looks after the cut. */
  private readonly rests: RegExp[];
  private readonly inSearchedFields: (header: string) => boolean;
  private readonly fold: (text: string) => string;
  private lastRoot: Part | undefined;
  private lastAnswer: boolean = true;

  constructor(private readonly key: string) {
    const letters = [...key].slice(0, 24);
    const cutShort = (some: string[]): string =>
      some.reduceRight((tail, letter) => (tail ? `${letter}(?:(?=${BEFORE_CUT})|${tail})` : letter), '');
    const canBeMarker = letters.length <= MAX_LIST_MARKER || /^[\divxlcdm]+$/.test(key);
    this.isUsable = letters.length >= MIN_KEY;
    this.inHeader = new RegExp(`${CHANGES_IN_HEADER}|${key}`, 'i');
    this.inSearchedFields = inAnyField(SEARCHED_FIELDS, this.inHeader);
    this.inPlainText = new RegExp(key, 'i');
    this.inMarkup = new RegExp(
      `(${cutShort(letters)})|<base\\b${canBeMarker ? '|<ol\\b|list-style' : ''}`,
      'gi',
    );
    this.rests = letters.map((_, length) => new RegExp(AFTER_CUT + cutShort(letters.slice(length)), 'i'));
    this.fold = /^\w*$/.test(key)
      ? (text) => (isAsciiText(text) ? text : text.replace(MAY_BECOME_ASCII, foldedPiece))
      : foldedPiece;
  }

  /** A test of a header that has not been parsed. */
  rawFieldTest(names: string[]): (header: string) => boolean {
    return this.isUsable ? rawTest(names, this.inHeader) : () => true;
  }

  mayBeInField({ header, context }: Part, name: string): boolean {
    if (!this.isUsable || context.charset !== undefined) return true;
    for (const value of fieldValues(header, name)) if (this.inHeader.test(value)) return true;
    return false;
  }

  /** Whether it may be in the header, the text or a file. Only a message that is nothing but text is ruled out. */
  mayBeAnywhere(root: Part): boolean {
    if (!this.isUsable || descendants(root).some(hasMoreThanText) || this.mayBeInText(root)) return true;
    return root.context.charset !== undefined || this.inSearchedFields(root.header.text);
  }

  mayBeInText(root: Part): boolean {
    if (!this.isUsable) return true;
    if (this.lastRoot !== root)
      [this.lastRoot, this.lastAnswer] = [root, descendants(root).some((part) => this.mayBeInPart(part))];
    return this.lastAnswer;
  }

  private mayBeInPart(part: Part): boolean {
    if (encryptionOf(part)) return true;
    if (isMultipart(part)) return false;
    if (part.type !== 'text') return part.type === 'message' || mayHoldParts(part);
    if (!PLAIN_SUBTYPES.includes(part.subtype) || part.end - part.start > MAX_TEXT) return true;
    const source = [...textChunks(part)].join('');
    if (mayHoldParts(part) || source.includes(PGP_MARK)) return true;
    if (part.subtype !== 'html' && !isHtmlInDisguise(part))
      return part.parameters.has('delsp')
        ? this.mayBeInMarkup(this.fold(source))
        : this.inPlainText.test(this.fold(source));
    // A pasted picture has to be counted, or read.
    if (source.includes(PICTURE_MARK)) return true;
    const decoded = source.replace(REFERENCE, decodedReference);
    // What looks like a reference may stay as it is, as in the address of a link.
    return (
      this.mayBeInMarkup(this.fold(decoded)) ||
      (decoded.length !== source.length && this.inPlainText.test(this.fold(source)))
    );
  }

  private mayBeInMarkup(text: string): boolean {
    let tried = 0;
    this.inMarkup.lastIndex = 0;
    for (let match; (match = this.inMarkup.exec(text)); this.inMarkup.lastIndex = match.index + 1) {
      const length = match[1] === undefined ? Infinity : [...match[1]].length;
      if (tried & (1 << length) && length < this.rests.length) continue;
      if (this.rests[length]?.test(text) ?? true) return true;
      tried |= 1 << length;
    }
    return false;
  }
}

/** Whether a person in these fields of a raw header may have a name and no address. */
export function rawBareNameTest(names: string[]): (header: string) => boolean {
  return rawTest(names, NOT_ONE_ADDRESS);
}

export function mayHaveBareName({ header }: Part, name: string): boolean {
  return [...fieldValues(header, name)].some((value) => NOT_ONE_ADDRESS.test(value));
}

/** Sender counts only in place of a missing From, if the names have both. */
function rawTest(names: string[], pattern: RegExp): (header: string) => boolean {
  if (!names.includes('from') || !names.includes('sender')) return inAnyField(names, pattern);
  const [inOthers, inSender] = [
    inAnyField(
      names.filter((name) => name !== 'sender'),
      pattern,
    ),
    inAnyField(['sender'], pattern),
  ];
  return (header) => inOthers(header) || (!FROM_WITH_ADDRESS.test(header) && inSender(header));
}

/** A line that is no field may belong to the one above it. */
function inAnyField(names: string[], pattern: RegExp): (header: string) => boolean {
  const name = names.map((each) => each.replace(/[^\w-]/g, '\\$&')).join('|');
  const field = new RegExp(`\\n(?:${name})[ \\t]*:([^\\n]*(?:\\n(?![!-9;-~]{1,200}:)[^\\n]*)*)`, 'gi');
  return (header) => {
    field.lastIndex = 0;
    for (let match = field.exec(header); match; match = field.exec(header))
      if (pattern.test(match[1] ?? '')) return true;
    return false;
  };
}

function isAsciiText(text: string): boolean {
  return Buffer.byteLength(text) === text.length;
}

function hasMoreThanText(part: Part): boolean {
  if (fieldValue(part.header, 'content-description') !== undefined) return true;
  return (
    !isMultipart(part) && (part.type !== 'text' || fileNameOf(part) !== undefined || isMarkedAttachment(part))
  );
}
