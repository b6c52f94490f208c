import type { OpenMessage } from '../../message/open-message';
import { type Part, fieldText, fileNameOf, mediaType } from '../../mime/part';
import { decodedSize } from '../../mime/part-content';
import { absenceOf } from '../../mime/stubs';
import { envelopeRecord, parameterRecord, whereabouts } from '../json';

/** What `-json` prints for a message. mhlist(1) documents the fields. */
export function messageRecord(open: OpenMessage, listed: Set<Part>, bodies: Map<Part, Part>): object {
  const describe = (part: Part): object => ({
    ...partRecord(part, decodedSize(part, 'exact')),
    ...(part.enclosed && { message: envelopeRecord(part.enclosed) }),
    ...(part.referent && { external: externalRecord(part.referent, bodies.get(part)) }),
    parts: part.children.filter((child) => listed.has(child)).map(describe),
  });
  return {
    ...whereabouts(open.message),
    ...envelopeRecord(open.root),
    parts: listed.has(open.root) ? [describe(open.root)] : [],
  };
}

function partRecord(part: Part, size: number | null): object {
  return {
    number: part.number,
    type: mediaType(part),
    parameters: parameterRecord(part.parameters),
    filename: fileNameOf(part) ?? null,
    disposition: part.disposition?.value.toLowerCase() || null,
    description: fieldText(part, 'content-description') ?? null,
    contentId: fieldText(part, 'content-id') ?? null,
    encoding: part.encoding,
    size,
    absent: absenceOf(part) ?? null,
  };
}

function externalRecord(referent: Part, body: Part | undefined): object {
  return partRecord(referent, body ? decodedSize(body, 'exact') : null);
}
