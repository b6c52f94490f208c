import { isWide } from '../../mime/charsets/charsets';
import { describeDamage } from '../damage';
import { decompressRtf, hasWrongRtfChecksum } from '../rtf/decompress';
import { type RtfDocument, readRtf } from '../rtf/reader';
import { charsetOfCodePage } from './code-pages';
import type { Fields } from './fields';
import { PROPERTY, TYPE, bytesOf } from './item';

/** Text with its charset. */
export interface BodyText {
  bytes: Buffer;
  /** Undefined if nothing says which it is. */
  charset: string | undefined;
}

export interface Body {
  text?: BodyText;
  html?: BodyText;
  /** The pictures and files that stand in real RTF. */
  files?: RtfDocument['files'];
  /** What is wrong with the RTF, if that was needed. */
  fault?: string;
}

const DECLARED_CHARSET = /(<meta[^>]{1,200}charset=["']?)[\w-]+/i;

/** The item's text and HTML, each from its own property or else from the RTF. */
export function bodyOf(fields: Fields): Body {
  const plain = fields.text(PROPERTY.body, PROPERTY.reportText);
  const body: Body = { text: plain.trim() ? inUtf8(plain) : undefined, html: storedHtml(fields) };
  if (body.html) return body;
  try {
    const rich = bodyInRtf(fields);
    return { ...rich, text: body.text ?? rich.text };
  } catch (error) {
    return { ...body, fault: `its RTF body cannot be read: ${describeDamage(error)}` };
  }
}

/** What the compressed RTF holds: HTML or text that was wrapped in it, or its own text. */
function bodyInRtf(fields: Fields): Body {
  const packed = bytesOf(fields.properties.get(PROPERTY.rtf));
  if (packed.length === 0) return {};
  const { text, isHtml, files } = readRtf(decompressRtf(packed));
  const fault = hasWrongRtfChecksum(packed)
    ? 'the checksum of its RTF body is wrong, so its text may be garbled'
    : undefined;
  if (text.trim() === '') return { files, fault };
  return isHtml ? { html: htmlInUtf8(text), fault } : { text: inUtf8(text), files, fault };
}

/** As bytes, HTML is in the code page in which the mail travelled. */
export function htmlCharsetOf(fields: Fields): string | undefined {
  return charsetOfCodePage(fields.number(PROPERTY.internetCodePage));
}

export function inUtf8(text: string): BodyText {
  return { bytes: Buffer.from(text.replace(/\r\n?|\n/g, '\r\n')), charset: 'utf-8' };
}

function storedHtml(fields: Fields): BodyText | undefined {
  const value = fields.properties.get(PROPERTY.html);
  if (!value || value.size === 0) return undefined;
  if (value.type !== TYPE.binary) return htmlInUtf8(fields.text(PROPERTY.html));
  const bytes = bytesOf(value);
  const charset = htmlCharsetOf(fields);
  return { bytes: bytes.at(-1) === 0 && !isWide(charset) ? bytes.subarray(0, -1) : bytes, charset };
}

/** A browser that opens the stored file believes its <meta>, so that must be true again. */
function htmlInUtf8(html: string): BodyText {
  return inUtf8(html.replace(DECLARED_CHARSET, '$1utf-8'));
}
