// The files in one of pffexport's directories, as the item that they were made from (export_handle.c).
import type { Scratch } from '../../mime/bytes/scratch';
import { memoryRange } from '../../mime/bytes/source';
import { BuiltItem } from '../../outlook/mapi/built-item';
import { timeValue } from '../../outlook/mapi/fields';
import { PROPERTY, TYPE, type Value, valueOf } from '../../outlook/mapi/item';
import { RECIPIENT } from '../../outlook/mapi/people';
import { uncompressedRtf } from '../../outlook/rtf/decompress';
import type { Directory } from './layout';
import { bytesOf, rangeOf, textOf } from './side-files';

export const ITEM_DIRECTORY =
  /^(Message|Meeting|Appointment|Contact|DistributionList|Document|Note|Task|Activity|Feed)\d{5}$/;
export const PROPERTIES_FILE = 'OutlookHeaders.txt';
const HAS_ATTACHMENTS = /^Flags:\t.*Has attachments/m;
const NUMBER_OF_FILE = /^(?:Attachment)?(\d+)(?:_|$)/;
/** Outlook allows no more in one item. */
const MAX_FILES = 2048;
const FIELD = /^([^:\t\n]+):\t+(.*?)\r?$/gm;
/** Such as "Mar 02, 2026 10:00:00.000000000 UTC". */
const FRACTION = /\.\d+(?= UTC)/;
const TIMES = {
  'Client submit time': PROPERTY.submitTime,
  'Delivery time': PROPERTY.deliveryTime,
  'Creation time': PROPERTY.creationTime,
};
const TEXTS = {
  Subject: PROPERTY.subject,
  'Sender name': PROPERTY.senderName,
  'Sender email address': PROPERTY.senderAddress,
  'Sent representing name': PROPERTY.authorName,
  'Sent representing email address': PROPERTY.authorAddress,
};
const NUMBERS = { Flags: PROPERTY.messageFlags, Status: PROPERTY.messageStatus };
const RECIPIENT_TYPES: Partial<Record<string, number>> = {
  To: RECIPIENT.to,
  CC: RECIPIENT.cc,
  BCC: RECIPIENT.bcc,
};

/** The file that gives the item its label. Undefined if the directory has nothing of an item. */
export async function mainFileOf(directory: Directory): Promise<string | undefined> {
  const names = (await directory.list()).map(({ name }) => name);
  const candidates = [
    PROPERTIES_FILE,
    `${kindOf(directory)}.txt`,
    'InternetHeaders.txt',
    'Message.html',
    'Message.rtf',
  ];
  return candidates.find((name) => names.includes(name));
}

/** It writes the characters that a shell or a file system may mind as \x26, or on Windows as ^x26. */
export function unescaped(name: string): string {
  return name.replace(/[\\^]x([\da-f]{2})|\\\\/g, (_, code?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : '\\',
  );
}

export async function itemIn(directory: Directory, scratch: Scratch): Promise<BuiltItem> {
  const bytesIn = async (name: string): Promise<Buffer> => {
    const file = await directory.find(name);
    return file ? bytesOf(file) : Buffer.alloc(0);
  };
  const textIn = async (name: string): Promise<string> => textOf(await bytesIn(name));
  const isMail = kindOf(directory) === 'Message';
  const properties = await textIn(isMail ? PROPERTIES_FILE : `${kindOf(directory)}.txt`);
  const [common = '', ...sections] = properties.split(/\r?\n\r?\n/);
  // What only an appointment or a contact has is kept as text.
  const details = sections
    .filter((section) => section.includes('\t'))
    .map((section) => `${section.trim().replace(/\t+/g, ' ')}\n\n`);
  const item = new BuiltItem();
  setProperties(item, fieldsIn(common));
  item.setText(PROPERTY.transportHeader, await textIn('InternetHeaders.txt'));
  item.setText(PROPERTY.body, details.join('') + (await textIn('Message.txt')));
  item.set(PROPERTY.html, binaryValue(await bytesIn('Message.html')));
  const rtf = await bytesIn('Message.rtf');
  if (rtf.length > 0) item.set(PROPERTY.rtf, binaryValue(uncompressedRtf(rtf)));
  for (const block of (await textIn('Recipients.txt')).split(/\r?\n\r?\n/))
    addRecipient(item, fieldsIn(block));
  const attachments = directory.child('Attachments');
  await addFiles(item, attachments, scratch);
  for (const number of await missingNumbers(attachments, HAS_ATTACHMENTS.test(common))) {
    const file = new BuiltItem();
    file.setText(PROPERTY.longName, `attachment ${number}`);
    item.files.push(file);
  }
  return item;
}

function kindOf({ names }: Directory): string {
  return ITEM_DIRECTORY.exec(names.at(-1) ?? '')?.[1] ?? '';
}

function fieldsIn(text: string): Map<string, string> {
  return new Map(Array.from(text.matchAll(FIELD), ([, name = '', value = '']) => [name, value]));
}

function binaryValue(bytes: Buffer): Value {
  return valueOf(TYPE.binary, memoryRange(bytes));
}

function setProperties(item: BuiltItem, fields: Map<string, string>): void {
  for (const [name, property] of Object.entries(TEXTS)) item.setText(property, fields.get(name) ?? '');
  for (const [name, property] of Object.entries(NUMBERS))
    item.setNumber(property, parseInt(fields.get(name) ?? '', 16) || 0);
  for (const [name, property] of Object.entries(TIMES)) {
    const clock = Date.parse(fields.get(name)?.replace(FRACTION, '') ?? '') / 1000;
    if (Number.isInteger(clock)) item.set(property, timeValue(clock));
  }
}

function addRecipient(item: BuiltItem, fields: Map<string, string>): void {
  const type = RECIPIENT_TYPES[fields.get('Recipient type') ?? ''];
  const name = fields.get('Display name') ?? fields.get('Recipient display name') ?? '';
  if (type !== undefined) item.addRecipient(type, { name, address: fields.get('Email address') ?? '' });
}

/** A file is called like "01_plan.pdf", and an attached item lies in a directory such as Attachment00002/Message00001. */
async function addFiles(item: BuiltItem, attachments: Directory, scratch: Scratch): Promise<void> {
  for (const { name, isDirectory } of await attachments.list()) {
    if (isDirectory && ITEM_DIRECTORY.test(name)) {
      const file = new BuiltItem();
      file.attachedItem = await itemIn(attachments.child(name), scratch);
      item.files.push(file);
    } else if (isDirectory) {
      await addFiles(item, attachments.child(name), scratch);
    } else if (!name.startsWith('.')) {
      const file = new BuiltItem();
      const stored = await attachments.find(name);
      file.setText(PROPERTY.longName, unescaped(name.replace(/^\d+_/, '')));
      file.set(PROPERTY.data, stored && valueOf(TYPE.binary, await rangeOf(stored, scratch)));
      item.files.push(file);
    }
  }
}

/** The files are numbered from 1. One that was only linked to, or that `-m noatt` has left out, leaves a gap. */
async function missingNumbers(attachments: Directory, hasSome: boolean): Promise<number[]> {
  const numbers = (await attachments.list()).map(({ name }) => Number(NUMBER_OF_FILE.exec(name)?.[1] ?? 0));
  const count = Math.min(Math.max(Number(hasSome), ...numbers), MAX_FILES);
  return Array.from({ length: count }, (_, index) => index + 1).filter((number) => !numbers.includes(number));
}
