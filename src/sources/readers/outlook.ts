// Outlook's files as sources: each item becomes a MIME message when it is opened.
import { Scratch } from '../../mime/bytes/scratch';
import { concatenated, memoryRange } from '../../mime/bytes/source';
import { Fields } from '../../outlook/mapi/fields';
import type { Item } from '../../outlook/mapi/item';
import { headerOf } from '../../outlook/mapi/item-header';
import { describeDamage, newConversion, toMime } from '../../outlook/mapi/to-mime';
import { hasMsgStreams, readMsg } from '../../outlook/msg/msg';
import { Pst } from '../../outlook/pst/pst';
import { TnefItem } from '../../outlook/tnef';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { type Input, type Reading, below, mailboxIn, namesIn, soleMessage } from '../input';
import type { StoredMessage } from '../stored-message';
import { CUT_OFF } from '../streams/byte-stream';
import { mustBeMail } from '../trees/layout';
import { asTnefMessage, refuseOtherFormats } from './saved-file';

export async function* readMsgFile(input: Input, reading: Reading): AsyncGenerator<StoredMessage> {
  const scratch = new Scratch();
  try {
    const file = await input.content.whole(scratch);
    let item: Item | undefined;
    try {
      item = readMsg(file);
    } catch (error) {
      // A damaged compound file that shows no sign of being mail is most likely a document.
      if (mustBeMail(input) || hasMsgStreams(file)) throw new Failure(describeDamage(error));
    }
    if (!item && mustBeMail(input)) refuseOtherFormats(input.content.head);
    if (!item) return reading.passOver();
    const { open, header } = opener(() => item);
    const message = soleMessage(input, reading, open);
    if (message) yield { ...message, header };
  } finally {
    scratch.close();
  }
}

/** A winmail.dat on its own is a message of one part, which opens as it does in any other. */
export async function* readTnefFile(input: Input, reading: Reading): AsyncGenerator<StoredMessage> {
  const kept = new Scratch();
  try {
    const file = await input.content.whole(kept);
    const message = soleMessage(input, reading, (scratch) => {
      const item = new TnefItem(file);
      const header = Buffer.from(headerOf(item, new Fields(item)).replaceAll('\r\n', '\n'));
      return {
        range: scratch.keep(concatenated([[header], asTnefMessage(file)])),
        converted: () => opener(() => item).open(scratch),
      };
    });
    if (message) yield message;
  } finally {
    kept.close();
  }
}

/** A .pst has to be read by seeking, so one that comes from an archive or a pipe is copied first. */
export async function* readPstFile(input: Input, reading: Reading): AsyncGenerator<StoredMessage> {
  const scratch = new Scratch();
  try {
    const pst = new Pst(await input.content.whole(scratch, Infinity));
    const faults = new Set(pst.database.isCutShort ? [CUT_OFF] : []);
    const folders = pst.folders((error) =>
      faults.add(`${describeDamage(error)}, so items or folder names may be missing`),
    );
    for (const fault of faults) reading.fail(input.label, fault);
    for (const { trail, items } of folders) {
      const mailbox = mailboxIn(input, reading, trail);
      const { target } = reading;
      if (target !== undefined && !`${mailbox.name}/`.startsWith(`${target}/`)) continue;
      // The folders below the one that was named are read too.
      mailbox.isOneOfMany ||=
        !reading.selection.hasNames &&
        folders.some(
          (other) =>
            other.trail.length > trail.length && trail.every((name, index) => other.trail[index] === name),
        );
      for (const [index, id] of items.entries()) {
        if (!reading.selection.wants(mailbox, index + 1)) continue;
        const path = below(input.path, ...trail);
        yield { ...namesIn(mailbox, index + 1, reading), path, ...opener(once(() => pst.item(id))) };
      }
    }
  } finally {
    scratch.close();
  }
}

function opener(read: () => Item): Pick<StoredMessage, 'open' | 'header'> {
  const explained = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof RangeError ? new Failure(describeDamage(error)) : error;
    }
  };
  return {
    open(scratch) {
      const conversion = newConversion();
      return { range: explained(() => scratch.keep(toMime(read(), conversion))), ...conversion };
    },
    header: () => explained(() => memoryRange(Buffer.from(`${headerOf(read(), new Fields(read()))}\r\n`))),
  };
}
