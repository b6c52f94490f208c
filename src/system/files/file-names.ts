import { typeOfName } from './file-types';

const MAX_NAME_BYTES = 255;
const MAX_SUFFIX_LENGTH = 16;
/** These are devices to Windows, whatever their suffix. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[\d\xb9\xb2\xb3]|conin\$|conout\$) *(\.|$)/i;
/** As in a date or an invoice's number, where it is no part of a path. */
const SLASH_IN_NUMBER = /(?<=\d)\/(?=\d)/g;
const PLAIN_NAME = /^\w[\w.-]{0,200}$/;
/** Control characters, and those that have no width or change the direction of writing. */
const INVISIBLE = /[\0-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;

/** A sender's text as one harmless file name. It may come out empty. */
export function safeName(text: string): string {
  if (PLAIN_NAME.test(text)) return text;
  const visible = baseName(text.replace(SLASH_IN_NUMBER, '_'))
    .replace(/[\t\n\r]+/g, ' ')
    .replace(INVISIBLE, '');
  const isOnlySuffix = /^\s*\.\w{2,5}\s*$/.test(visible) && typeOfName(visible.trim());
  if (isOnlySuffix) return `unnamed${visible.trim()}`;
  return fitName(
    visible
      .normalize('NFC')
      .replace(/^[\s.-]+/, '')
      .trimEnd(),
  );
}

/** Shortens a name to what file systems take, keeping its suffix and leaving room for `beforeSuffix` and `after`. */
export function fitName(name: string, beforeSuffix: string = '', after: string = ''): string {
  const split = splitSuffix(name)[0].length;
  const whole = name.slice(0, split) + beforeSuffix + name.slice(split) + after;
  if (Buffer.byteLength(whole) <= MAX_NAME_BYTES) return whole;
  const tail = `${beforeSuffix}${name.slice(split)}${after}`;
  const inner = /\.tar$/i.exec(name.slice(0, split))?.[0] ?? '';
  const room = new Uint8Array(MAX_NAME_BYTES - Buffer.byteLength(inner + tail));
  // encodeInto stops before a character that does not fit.
  return (
    name.slice(0, new TextEncoder().encodeInto(name.slice(0, split - inner.length), room).read) + inner + tail
  );
}

/** A name without its suffix, and the suffix with its dot. */
export function splitSuffix(name: string): [stem: string, suffix: string] {
  const dot = name.lastIndexOf('.');
  return dot > 0 && name.length - dot <= MAX_SUFFIX_LENGTH
    ? [name.slice(0, dot), name.slice(dot)]
    : [name, ''];
}

/** A name that FAT, NTFS and SMB accept: without the characters, endings and device names that Windows refuses. */
export function portableName(name: string): string {
  const plain = name.replace(/[\0-\x1f"*:<>?\\|]/g, '_').replace(/[. ]+$/, '') || '_';
  return fitName(DEVICE_NAME.test(plain) ? `_${plain}` : plain);
}

/** The last piece of a Unix or Windows path. */
export function baseName(text: string): string {
  return text.split(/[/\\]/).findLast((piece) => piece.trim() !== '') ?? '';
}
