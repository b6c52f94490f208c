// What kind of file a part is. Its content decides, and not its name or type.
import { PGP_ARMOUR } from '../containers/encryption';
import { FIELD_START } from '../mime/header/header';
import { type Part, isTextual } from '../mime/part';
import { firstChunkOf } from '../mime/part-content';
import { effectiveType } from '../mime/selection/suffixes';
import { COMPOUND_FILE_SIGNATURE } from '../outlook/signatures';
import { COMPRESSIONS } from '../sources/archives/compressions';
import { TAR_BLOCK, hasTarChecksum } from '../sources/archives/tar/tar-checksum';
import { looksLikeMessage, textOf } from '../sources/readers/saved-file';
import { BINARY_BYTE } from '../sources/recognition/looks-like-mail';
import type { GuardedFormat } from '../system/documents/document-text';
import { isMedia } from './file-starts';

export type FileKind =
  | GuardedFormat
  | TextKind
  | 'tar'
  | 'packed'
  | 'mail'
  | 'savedMail'
  | 'media'
  | 'empty'
  | 'damaged'
  | 'unknown';
/** What is `encoded` is text, but its program shows other words than stand in it. */
export type TextKind =
  'html' | 'markup' | 'contentLines' | 'text' | 'wideText' | 'json' | 'encoded' | 'encrypted';

const HEAD = 4096;
/** A file of these types that is none of the formats below is damaged, and not just something else. */
const PROMISING_TYPE = /pdf$|msword$|officedocument|opendocument|zip$/;
const MEDIA_TYPE = /^(image|audio|video)\//;
/** Excel 3 and 4, and some programs that export, write a workbook without a compound file around it. */
const BARE_WORKBOOK = /^\x09[\x02\x04\x08][\x06\x08\x10]\0/;
const HTML_START =
  /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)*<(!doctype html|html|head|body|table|meta)[\s>]/i;
const FLAT_DOCUMENT = /^(\xef\xbb\xbf)?\s*(<\?[^>]*>\s*)*<(w:wordDocument|pkg:package|office:document)\s/;
const MARKUP_START = /^(\xef\xbb\xbf)?\s*<(\?xml|svg)\s/;
/** What macOS keeps beside a file, and in a folder. */
const FINDER_DATA = /^(\0\x05\x16\x07|\0\0\0\x01Bud1)/;
const CONTENT_LINES_START = /^(\xef\xbb\xbf)?\s*BEGIN:V(CALENDAR|CARD)\b/i;
const BYTE_ORDER_MARK = /^(\xff\xfe|\xfe\xff)/;
const WIDE_WITHOUT_MARK = /^([\t\n\r -\xff]\0){8}/;
/** A message, or a page that was saved as one. */
const MIME_FIELD = /^(MIME-Version|Content-Type|Received|Message-ID):/im;
const JSON_START = /^(\xef\xbb\xbf)?\s*(\[\s*)?(\{\s*)?"/;
/** PostScript, BinHex, the mail of an mbox, what yEnc or uuencode has encoded, and bare base64. */
const ENCODED =
  /^\x04?%!|^From \S+ .*\r?\n[\w-]+:|(^|\n)(\(This file must be converted with BinHex|=ybegin |begin(-base64)? [0-7]{3} )|^([A-Za-z\d+/]{60,}={0,2}\r?\n){3}/;
/** Exports of databases have a stray control character here and there. */
const MAX_BINARY_SHARE = 0.03;

/** The first row that recognises a file decides. */
const KINDS: readonly [FileKind, (head: string, part: Part) => boolean][] = [
  ['empty', (head) => head === '' || FINDER_DATA.test(head)],
  ['pdf', (head) => head.startsWith('%PDF-')],
  ['zip', (head) => /^PK(\x03\x04|\x05\x06|\x07\x08)/.test(head)],
  ['compound', (head) => head.startsWith(COMPOUND_FILE_SIGNATURE)],
  ['xls', (head) => BARE_WORKBOOK.test(head)],
  ['packed', (head) => COMPRESSIONS.some(({ start }) => start.test(head))],
  ['tar', (head) => head.length >= TAR_BLOCK && hasTarChecksum(head.slice(0, TAR_BLOCK))],
  ['rtf', (head) => head.trimStart().startsWith('{\\rtf')],
  ['media', (head) => !BYTE_ORDER_MARK.test(head) && isMedia(head) && BINARY_BYTE.test(head)],
  ['pdf', (head, part) => !isTextual(part) && head.slice(0, 2048).includes('%PDF-')],
  ['xml', (head) => FLAT_DOCUMENT.test(head)],
  ['html', (head, part) => HTML_START.test(head) || (effectiveType(part) === 'text/html' && isText(head))],
  ['markup', (head) => MARKUP_START.test(head)],
  ['contentLines', (head) => CONTENT_LINES_START.test(head)],
  ['mail', (head) => FIELD_START.test(head) && MIME_FIELD.test(head.split(/\n\r?\n/, 1)[0] ?? '')],
  ['encoded', (head) => ENCODED.test(head)],
  ['savedMail', (head) => looksLikeMessage(head) && MIME_FIELD.test(textOf(head))],
  ['encrypted', (head) => PGP_ARMOUR.test(head)],
  ['json', (head) => JSON_START.test(head) && isText(head)],
  ['wideText', (head) => WIDE_WITHOUT_MARK.test(head)],
  [
    'text',
    (head, part) =>
      isText(head) || (isTextual(part) && /^utf-?(16|32)|^ucs/i.test(part.parameters.get('charset') ?? '')),
  ],
  ['damaged', (_, part) => PROMISING_TYPE.test(effectiveType(part))],
  ['media', (_, part) => MEDIA_TYPE.test(effectiveType(part))],
];

/** `head` is how it starts, with one character for each byte. */
export function kindOfFile(part: Part): { kind: FileKind; head: string } {
  const head = firstChunkOf(part, HEAD).slice(0, HEAD);
  return { kind: KINDS.find(([, recognises]) => recognises(head, part))?.[0] ?? 'unknown', head };
}

function isText(head: string): boolean {
  return BYTE_ORDER_MARK.test(head) || head.split(BINARY_BYTE).length - 1 <= MAX_BINARY_SHARE * head.length;
}
