// What stays the same of a message wherever it is stored.
import { identifiersIn } from '../message/record';
import { addressesIn, peopleIn } from '../mime/header/addresses';
import { timeOf } from '../mime/header/envelope';
import { type Part, fieldText, isTextual } from '../mime/part';
import { decodedChunks } from '../mime/part-content';
import { UNWRAPPED, renderText } from '../render/render';
import { linesOf } from '../render/text/lines';
import { crypto } from '../system/libraries';
import { CHUNK_SIZE } from '../system/tuning';

/** Quoting in an mbox, line ends and wrapping are not the sender's doing. */
const TRANSPORT_MARKS = /^>+(?=From )|\s+/gm;

/** Without a Message-ID, the people and the date take its place. Blind copies are among the people. */
export function identityOfMessage(root: Part): unknown[] {
  const subject = fieldText(root, 'subject')?.replace(/\s+/g, '') ?? '';
  const id = identifiersIn(root, 'message-id')[0] ?? fieldText(root, 'message-id');
  if (id) return [id, subject];
  const people = ['from', 'to', 'cc', 'bcc'].map((name) =>
    peopleIn(addressesIn(root, name)).map((each) => (each.address || each.name).toLowerCase()),
  );
  return [subject, timeOf(root), people];
}

/** The addresses in these fields. Undefined if there are none, or if a person has only a name, as often in Outlook. */
export function addressesOfAll(root: Part, fields: string[]): string | undefined {
  const people = fields.flatMap((name) => peopleIn(addressesIn(root, name)));
  const addresses = people.map(({ address }) => address.toLowerCase());
  const isComplete = addresses.length > 0 && addresses.every((address) => address.includes('@'));
  return isComplete ? [...new Set(addresses)].sort().join() : undefined;
}

export function digestOfText(parts: Part[]): string {
  const hash = crypto().createHash('sha256');
  let text = '';
  for (const part of parts) {
    // Whole lines are needed, since a quotation mark counts or not by what follows it.
    for (const line of linesOf(renderText(part, UNWRAPPED))) {
      text += line;
      if (text.length < CHUNK_SIZE) continue;
      hash.update(text.replace(TRANSPORT_MARKS, ''));
      text = '';
    }
  }
  hash.update(text.replace(TRANSPORT_MARKS, ''));
  return hash.digest('base64');
}

/** A file that travels as lines has the line ends of its mailbox. */
export function digestOfPart(part: Part): string {
  const hash = crypto().createHash('sha256');
  const isLines = isTextual(part) || (part.encoding !== 'base64' && part.encoding !== 'uuencode');
  for (const chunk of decodedChunks(part, 'exact'))
    hash.update(isLines ? Buffer.from(chunk.toString('latin1').replaceAll('\r', ''), 'latin1') : chunk);
  return hash.digest('base64');
}
