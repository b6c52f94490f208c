// What an item says in its properties and not in its body: a contact's fields, or why mail was not delivered.
import { describePerson } from '../../../mime/header/addresses';
import type { RtfDocument } from '../../rtf/reader';
import type { Body } from '../body';
import { Fields } from '../fields';
import { type Item, PROPERTY } from '../item';
import { contactText, vcardOf } from '../organiser/contact';
import { recipientIn } from '../people';

const SUPPLEMENTARY_INFO = 0x0c1b;
const DIAGNOSTIC_CODE = 0x0c05;
/** The values of PidTagNonDeliveryReportDiagCode, from 0 on ([MS-OXOMSG] 2.2.2.31). */
const DIAGNOSES = [
  'the address is unknown',
  'the address is ambiguous',
  'the mail system is congested',
  'the message went round in a loop',
  'the recipient is unavailable',
  'the time for delivery ran out',
  'its encoding is not supported',
  'the message is too large',
];

/** The text that stands above the body, if there is any. */
export function prefaceOf(item: Item, fields: Fields, body: Body): string {
  return contactText(fields) || (body.html ? '' : reasonsOfFailure(item, fields, body));
}

/** The files that are made for an item, and not attached to it: what was placed in its RTF, and a contact's vCard. */
export function madeFilesOf(fields: Fields, body: Body): RtfDocument['files'] {
  const vcard = vcardOf(fields, body.text?.bytes.toString() ?? '');
  const name = (fields.text(PROPERTY.displayName) || fields.subject || 'contact').replace(/[/\\]/g, '_');
  return [...(body.files ?? []), ...(vcard ? [{ name: `${name}.vcf`, bytes: Buffer.from(vcard) }] : [])];
}

/** A notice of non-delivery has a row for each person whom the mail did not reach. */
function reasonsOfFailure(item: Item, fields: Fields, body: Body): string {
  if (!/^report\..*\.ndr$/.test(fields.messageClass)) return '';
  const text = body.text?.bytes.toString() ?? '';
  return item
    .recipients()
    .map((properties) => {
      const row = new Fields(properties, fields);
      const given = [PROPERTY.reportText, SUPPLEMENTARY_INFO]
        .map((property) => row.text(property).trim())
        .filter(Boolean);
      const reasons = given.length > 0 ? given : [DIAGNOSES[row.number(DIAGNOSTIC_CODE) ?? -1] ?? ''];
      if (reasons.every((reason) => text.includes(reason))) return '';
      return `Not delivered to ${describePerson(recipientIn(row))}:\n${reasons.map((reason) => `  ${reason}\n`).join('')}`;
    })
    .join('');
}
