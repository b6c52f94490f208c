// What Thunderbird leaves in a message in place of a file that it has detached.
import { pathToFileURL } from 'node:url';
import { peek } from './bytes/source';
import { type Part, fileNameOf } from './part';

const FIELD = /[^\n]*\n(?:[ \t][^\n]*\n)*/g;
/** These describe the bytes that are gone. */
const OUTDATED_FIELD = /^content-(transfer-encoding|md5|length)\s*:/i;
const NOTICE =
  'You deleted an attachment from this message. The original MIME headers for the attachment were:';
/** A stub with a longer text would not be known for one. */
const MAX_REPEATED = 3000;

/** It takes the place of the part from the start of its header on. `date` is such as "Mon Mar  2 10:00:00 2026". */
export function stubFor(part: Part, path: string, date: string): Buffer {
  const lineEnd = part.header.usesCrlf ? '\r\n' : '\n';
  const header = peek({ ...part, start: part.headerStart }, part.headerStart, part.start - part.headerStart);
  const fields = (header.match(FIELD) ?? []).filter((field) => field.trim() !== '');
  const { href } = pathToFileURL(path);
  const added = [
    ...(part.disposition ? [] : ['Content-Disposition: attachment']),
    `X-Mozilla-External-Attachment-URL: ${href}`,
    `X-Mozilla-Altered: AttachmentDetached; date="${date}"`,
    '',
    NOTICE,
  ];
  const repeated = fields.filter((field) => /^content-/i.test(field)).join('');
  const kept = fields.filter((field) => !OUTDATED_FIELD.test(field)).join('');
  return Buffer.from(
    kept + added.join(lineEnd) + lineEnd + (repeated.length > MAX_REPEATED ? '' : repeated),
    'latin1',
  );
}

/** Whether the part stands in these bytes with a header of its own, and so can give way to a stub. */
export function canBeDetached(part: Part, source: Part['source']): boolean {
  // A message that is nothing but a nameless file would not show that it lacks one.
  if (part.source !== source || part.headerStart < 0 || (!part.parent && fileNameOf(part) === undefined))
    return false;
  const { parent } = part;
  return (
    !parent || ((parent.type === 'multipart' || parent.enclosed !== undefined) && parent.source === source)
  );
}
