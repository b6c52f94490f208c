// A winmail.dat has its files as subparts, and after them its text and its HTML.
import { memoryRange, peek } from '../mime/bytes/source';
import { CUT_SHORT } from '../mime/decoders/decoder';
import { type Embedded, type Part, descendants, isForwarded, isMultipart } from '../mime/part';
import { decodedRange } from '../mime/part-content';
import { scanMessage } from '../mime/scanner';
import { unlessDamaged } from '../outlook/damage';
import { type BodyText, bodyOf, htmlCharsetOf } from '../outlook/mapi/body';
import { Fields } from '../outlook/mapi/fields';
import { PROPERTY, TYPE } from '../outlook/mapi/item';
import { attachedFile, securedEntityOf } from '../outlook/mapi/mail/attached-file';
import { madeFilesOf, prefaceOf } from '../outlook/mapi/mail/preface';
import { nameOfItem, newConversion, toMime } from '../outlook/mapi/mail/to-mime';
import { eventOf } from '../outlook/mapi/organiser/event';
import { type TnefAttachment, TnefItem } from '../outlook/tnef';
import { addEmbedded } from './embedded';
import { scanForwarded } from './forwarded';

export function openTnef(part: Part): void {
  const item = new TnefItem(decodedRange(part, part.context.scratch));
  const fields = new Fields(item, { override: part.context.charset });
  part.wrapping = 'envelope';
  const secured = unlessDamaged(() => securedEntityOf(item, fields));
  if (secured) {
    part.context.budget.spend(part.depth + 1);
    part.children = [scanMessage(part.context.scratch.keep(secured), part.context, part)];
  } else {
    for (const attachment of item.files) if (!attachment.isBlank) addAttachment(part, attachment, fields);
    addTexts(part, item, fields);
  }
  if (item.hasWrongChecksum)
    part.caveat = 'a checksum in its TNEF data is wrong, so what it holds may be damaged';
  if (item.hasDamagedBody) part.caveat = 'its TNEF properties are damaged, so its text may be missing';
  if (!item.isWhole) part.damage = 'its TNEF data is cut short or damaged, so files in it may be missing';
}

function addAttachment(parent: Part, attachment: TnefAttachment, outer: Fields): void {
  const { name, type, contentId, data, absence } = attachedFile(new Fields(attachment, outer));
  const inner = attachment.item();
  if (inner) return addItem(parent, inner, name);
  const reason = attachment.get(PROPERTY.attachMethod) ? absence : 'its content is missing';
  addEmbedded(parent, {
    content: data?.range ?? parent.context.scratch.keep(data?.chunks() ?? []),
    name,
    type: type || undefined,
    contentId,
    absence: data ? undefined : reason,
    damage: attachment.isCutShort ? CUT_SHORT : undefined,
  });
}

function addTexts(parent: Part, item: TnefItem, fields: Fields): void {
  const body = bodyOf(fields);
  const made = (type: string, text: BodyText | undefined): Embedded | undefined =>
    text && { content: memoryRange(text.bytes), type, charset: text.charset };
  const add = (embedded: Embedded | undefined): Part[] => (embedded ? [addEmbedded(parent, embedded)] : []);
  const hasOwnText = !body.text || fields.text(PROPERTY.body).trim() !== '';
  const [first, second] = [
    (hasOwnText ? storedBody(fields, PROPERTY.body, 'text/plain') : undefined) ??
      made('text/plain', body.text),
    storedBody(fields, PROPERTY.html, 'text/html') ?? made('text/html', body.html),
  ].flatMap(add);
  if (second) second.repeats = first;
  const event = eventOf(item, fields, body);
  const preface = prefaceOf(item, fields, body);
  if (event) add({ content: memoryRange(Buffer.from(event.text)), type: 'text/calendar', charset: 'utf-8' });
  if (preface) add({ content: memoryRange(Buffer.from(preface)), type: 'text/plain', charset: 'utf-8' });
  for (const { name, bytes } of madeFilesOf(fields, body)) add({ content: memoryRange(bytes), name });
  parent.caveat = body.fault ?? event?.fault;
}

/** An attached item is a forwarded message, whose parts are numbered as those of a winmail.dat are. */
function addItem(parent: Part, item: TnefItem, title: string): void {
  const conversion = newConversion(parent.context);
  const content = parent.context.scratch.keep(toMime(item, conversion));
  const name = nameOfItem(title || new Fields(item, { override: parent.context.charset }).subject);
  const part = addEmbedded(parent, {
    content,
    name,
    type: 'message/rfc822',
    damage: [...conversion.losses, ...conversion.warnings][0],
  });
  if (conversion.losses.length > 0) parent.damage = 'an item in its TNEF data is damaged';
  encloseFilesFirst(part);
}

function encloseFilesFirst(part: Part): void {
  part.enclosed = scanForwarded(part);
  const leaves = descendants(part.enclosed).filter((each) => !isMultipart(each));
  part.children = [
    ...leaves.filter((each) => each.disposition),
    ...leaves.filter((each) => !each.disposition),
  ];
  for (const child of part.children) if (isForwarded(child)) encloseFilesFirst(child);
}

/** A body that has a property of its own, with the bytes that it has there. */
function storedBody(fields: Fields, property: number, type: string): Embedded | undefined {
  const { range, type: kind } = fields.properties.get(property) ?? {};
  if (!range) return undefined;
  const terminator = kind === TYPE.unicode ? '\0\0' : '\0';
  const cut = Math.max(range.start, range.end - terminator.length);
  const content = { ...range, end: peek(range, cut, 2) === terminator ? cut : range.end };
  const charset = kind === TYPE.binary ? htmlCharsetOf(fields) : (fields.charset ?? 'windows-1252');
  return { content, type, charset: kind === TYPE.unicode ? 'utf-16le' : charset };
}
