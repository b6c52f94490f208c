// Writes the parts of the MIME message that an item becomes.
import { contains } from '../../../mime/bytes/source';
import { toBase64 } from '../../../mime/decoders/encoders';
import { encodeParameter, encodeText } from '../../../mime/header/encoding';
import { ABSENCE_FIELD } from '../../../mime/stubs';
import type { BodyText } from '../body';

/** The bytes of one MIME entity, header and body, written only when they are asked for. */
export type Entity = Iterable<Buffer>;

/** Text that can go as it is: ASCII in short lines, none of which could be taken for one of our delimiters. */
const NEEDS_ENCODING = /[^\t\r\n -~]|\r(?!\n)|(?<!\r)\n|^--=_|^.{999}/m;

export function textEntity(type: string, { bytes, charset }: BodyText): Entity {
  const header = `Content-Type: ${type}${charset ? `; charset=${charset}` : ''}\r\n`;
  return NEEDS_ENCODING.test(bytes.toString('latin1'))
    ? binaryEntity(header, [bytes])
    : [Buffer.from(`${header}\r\n`), bytes];
}

export function* binaryEntity(header: string, chunks: Iterable<Buffer>): Generator<Buffer> {
  yield Buffer.from(`${header}Content-Transfer-Encoding: base64\r\n\r\n`);
  yield* toBase64(chunks, '\r\n');
}

/** A message may be encoded only under the type of RFC 6532, which is needed if it has a line like our delimiters. */
export function* messageEntity(name: string, chunks: () => Iterable<Buffer>): Generator<Buffer> {
  const fields = dispositionField('attachment', name);
  if (contains(chunks(), '\n--=_') || contains(chunks(), '\0')) {
    yield* binaryEntity(`Content-Type: message/global\r\n${fields}`, chunks());
    return;
  }
  yield Buffer.from(`Content-Type: message/rfc822\r\n${fields}Content-Transfer-Encoding: 8bit\r\n\r\n`);
  yield* chunks();
}

export function stubEntity(name: string, reason: string): Entity {
  const header = `Content-Type: application/octet-stream\r\n${dispositionField('attachment', name)}`;
  return [Buffer.from(`${header}${ABSENCE_FIELD}: ${encodeText(reason)}\r\n\r\n`)];
}

export function dispositionField(kind: string, name: string): string {
  return `Content-Disposition: ${kind}${name && encodeParameter('filename', name)}\r\n`;
}
