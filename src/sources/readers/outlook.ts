// Outlook's files as sources: each item becomes a MIME message when it is opened.
import { Scratch } from '../../mime/bytes/scratch';
import { concatenated, memoryRange, peek } from '../../mime/bytes/source';
import type { ReadSettings } from '../../mime/scan-context';
import { describeDamage, unlessDamaged } from '../../outlook/damage';
import { Fields } from '../../outlook/mapi/fields';
import { type Item, PROPERTY, bytesOf } from '../../outlook/mapi/item';
import { flagsOfItem, kindOfItem } from '../../outlook/mapi/item-state';
import { headerOf } from '../../outlook/mapi/mail/item-header';
import { newConversion, toMime } from '../../outlook/mapi/mail/to-mime';
import { TolerantItem } from '../../outlook/mapi/tolerant-item';
import { hasMsgStreams, readMsg } from '../../outlook/msg/msg';
import { Pst } from '../../outlook/pst/pst';
import { TnefItem } from '../../outlook/tnef';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import type { Input } from '../input';
import type { ReadContext } from '../read-context';
import { whyNotMail } from '../recognition/other-formats';
import type { FoundMessage, MessageAccess, OpenFile } from '../stored-message';
import { CUT_OFF } from '../streams/byte-stream';
import { mustBeMail } from '../trees/names';
import { asTnefMessage } from './saved-file';

export async function* readMsgFile(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const file = await input.content.whole(scratch);
    let item: Item | undefined;
    try {
      item = readMsg(file);
    } catch (error) {
      const damage = describeDamage(error);
      // A damaged compound file that shows no sign of being mail is most likely a document.
      if (mustBeMail(input) || hasMsgStreams(file)) throw new Failure(damage);
    }
    if (!item && mustBeMail(input)) throw whyNotMail(input.content.head);
    if (!item) return context.countNonMail();
    yield { fileIs: 'message', ...accessTo(() => item, context) };
  } finally {
    scratch.close();
  }
}

/** A winmail.dat on its own is a message of one part, which opens as it does in any other. */
export async function* readTnefFile(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const kept = new Scratch(context.buffers);
  try {
    const file = await input.content.whole(kept);
    const { open, header, filing } = accessTo(
      once(() => new TnefItem(file)),
      context,
    );
    const wrapped = (scratch: Scratch): OpenFile => {
      const range = header();
      const fields = peek(range, range.start, range.end).replaceAll('\r\n', '\n').slice(0, -1);
      return {
        range: scratch.keep(concatenated([[Buffer.from(fields, 'latin1')], asTnefMessage(file)])),
        converted: () => open(scratch),
      };
    };
    // The message that arrived was the one around this file, so its time is not known.
    yield { fileIs: 'message', open: wrapped, filing: { ...filing, arrivedAt: undefined } };
  } finally {
    kept.close();
  }
}

/** A .pst has to be read by seeking, so one that comes from an archive or a pipe is copied first. */
export async function* readPstFile(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const file = await input.content.whole(scratch, Infinity);
    const pst = explained(() => new Pst(file, context.charset));
    const faults = new Set(pst.database.isCutShort ? [CUT_OFF] : []);
    const folders = pst.folders((error) =>
      faults.add(`${describeDamage(error)}, so items, their details or folder names may be missing`),
    );
    for (const fault of faults) context.fail(input.label, fault);
    const parents = new Set(
      folders.flatMap(({ trail }) => trail.map((_, depth) => trail.slice(0, depth).join('/'))),
    );
    for (const { trail, items } of folders) {
      const folder = { trail, hasSubfolders: parents.has(trail.join('/')) };
      for (const id of items)
        yield {
          fileIs: 'mailbox',
          folder,
          ...accessTo(
            once(() => pst.item(id)),
            context,
          ),
        };
    }
  } finally {
    scratch.close();
  }
}

export function accessTo(read: () => Item, settings: ReadSettings): Required<Omit<MessageAccess, 'place'>> {
  // Damage is named when the item is opened.
  const fields = (): Fields => new Fields(new TolerantItem(read()), { override: settings.charset });
  return {
    open(scratch) {
      const conversion = newConversion(settings);
      const range = explained(() => scratch.keep(toMime(read(), conversion)));
      return { range, losses: conversion.losses, warnings: conversion.warnings };
    },
    header: () =>
      explained(() => {
        const item = new TolerantItem(read());
        const header = headerOf(item, new Fields(item, { override: settings.charset }));
        // A filter must not pass over an item because damage has changed its header.
        const [fault] = item.faults();
        if (fault) throw new Failure(fault);
        return memoryRange(Buffer.from(`${header}\r\n`));
      }),
    filing: {
      arrivedAt: () => explained(() => fields().time(PROPERTY.deliveryTime)),
      flags: () => explained(() => flagsOfItem(fields())),
      kind: () => explained(() => kindOfItem(fields())),
      threadIndex: () =>
        unlessDamaged(() => bytesOf(fields().properties.get(PROPERTY.conversationIndex)).toString('base64')),
    },
  };
}

function explained<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(describeDamage(error));
  }
}
