// A winmail.dat has its files as subparts, and after them its text and its HTML.
import { memoryRange, peek } from '../mime/bytes/source';
import { CUT_SHORT } from '../mime/decoders/decoder';
import { type Embedded, type Part, descendants, isForwarded, isMultipart } from '../mime/part';
import { decodedRange } from '../mime/part-content';
import { describeDamage } from '../outlook/damage';
import { attachedFile } from '../outlook/mapi/attached-file';
import { type Body, bodyInRtf, htmlCharsetOf } from '../outlook/mapi/body';
import { contactText } from '../outlook/mapi/contact';
import { eventOf } from '../outlook/mapi/event';
import { Fields } from '../outlook/mapi/fields';
import { PROPERTY, TYPE } from '../outlook/mapi/item';
import { nameOfItem, newConversion, toMime } from '../outlook/mapi/to-mime';
import { TnefItem } from '../outlook/tnef';
import { addEmbedded } from './embedded';
import { scanForwarded } from './forwarded';

export function openTnef(part: Part): void {
  const item = new TnefItem(decodedRange(part, part.context.scratch));
  const fields = new Fields(item, { override: part.context.charset });
  const add = (embedded: Embedded): Part => addEmbedded(part, embedded);
  part.wrapping = 'envelope';
  for (const attachment of item.files) {
    const { name, type, contentId, data } = attachedFile(new Fields(attachment, fields));
    const inner = attachment.item();
    if (inner) addItem(part, inner, name);
    else if (data?.range)
      add({
        content: data.range,
        name,
        type: type || undefined,
        contentId,
        damage: attachment.isCutShort ? CUT_SHORT : undefined,
      });
  }
  const bodies = storedBodies(fields).map(add);
  try {
    const { text, html, fault } = item.get(PROPERTY.html) ? ({} as Body) : bodyInRtf(fields);
    part.caveat = fault;
    if (text && bodies.length === 0)
      bodies.push(add({ content: memoryRange(text.bytes), type: 'text/plain', charset: text.charset }));
    if (html)
      bodies.push(add({ content: memoryRange(html.bytes), type: 'text/html', charset: html.charset }));
  } catch (error) {
    part.caveat = `its RTF body cannot be read: ${describeDamage(error)}`;
  }
  for (const other of bodies.slice(1)) other.repeats = bodies[0];
  const event = eventOf(item, fields);
  const contact = contactText(fields);
  if (event ?? contact)
    add({
      content: memoryRange(Buffer.from(event?.text ?? contact)),
      type: event ? 'text/calendar' : 'text/plain',
      charset: 'utf-8',
    });
  if (item.hasWrongChecksum)
    part.caveat = 'a checksum in its TNEF data is wrong, so what it holds may be damaged';
  if (item.hasDamagedBody) part.caveat = 'its TNEF properties are damaged, so its text may be missing';
  if (!item.isWhole) part.damage = 'its TNEF data is cut short or damaged, so files in it may be missing';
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

/** The bodies that have a property of their own, with the bytes that they have there. */
function storedBodies(fields: Fields): Embedded[] {
  const bodies: [property: number, type: string][] = [
    [PROPERTY.body, 'text/plain'],
    [PROPERTY.html, 'text/html'],
  ];
  return bodies.flatMap(([property, type]) => {
    const { range, type: kind } = fields.properties.get(property) ?? {};
    if (!range) return [];
    const terminator = kind === TYPE.unicode ? '\0\0' : '\0';
    const cut = Math.max(range.start, range.end - terminator.length);
    const content = { ...range, end: peek(range, cut, 2) === terminator ? cut : range.end };
    const charset = kind === TYPE.binary ? htmlCharsetOf(fields) : (fields.charset ?? 'windows-1252');
    return { content, type, charset: kind === TYPE.unicode ? 'utf-16le' : charset };
  });
}
