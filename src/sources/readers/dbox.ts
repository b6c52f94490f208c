// Dovecot's own formats: sdbox has a file u.N for each message, and mdbox has many messages in each file m.N.
import { Scratch } from '../../mime/bytes/scratch';
import { peek, type Range } from '../../mime/bytes/source';
import { COMPRESSIONS } from '../archives/compressions';
import type { Input } from '../input';
import type { ReadContext } from '../read-context';
import type { FoundMessage } from '../stored-message';
import { ByteStream, MAX_MESSAGE_BYTES } from '../streams/byte-stream';
import { Spool } from '../streams/spool';
import { fromImapName } from '../trees/names';
import { withUsualInbox } from '../trees/owners-folders';
import { messageInFile } from './saved-file';

/** It ends in the size of the message as it is stored. */
const MESSAGE_LINE = /^\x01\x02N[ \dA-Fa-f]{9} ([\dA-Fa-f]{16})\n/;
/** After each message come lines that each start with a letter for their meaning, and a blank one. */
const METADATA = /^\n\x01\x03\n((?:.+\n)*)\n/;
const MAX_METADATA = 65_536;

export async function* readDbox(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const { content, label, name } = input;
  const isSingle = name.startsWith('u.');
  if (!isSingle)
    context.warn(
      label,
      "warning: Dovecot's index is not read, so its messages have no flags, are in the mailbox where they were first saved, and may have been deleted",
    );
  const spool = new Spool(content);
  const { range } = spool;
  try {
    for (let at = range.start + content.head.indexOf('\n') + 1; ;) {
      spool.release(at);
      await spool.reach(at + 64);
      if (at >= range.end) return;
      const stored = await storedAt(spool, at);
      if (stored) yield* messageOf(stored, isSingle, context);
      else
        context.fail(
          label,
          `it is damaged or cut short at byte ${at - range.start}, so messages may be missing`,
        );
      at = stored?.next ?? (await spool.find('\x01\x02N', at + 1));
      if (at < 0) return;
    }
  } finally {
    spool.close();
  }
}

interface Stored {
  bytes: Range;
  /** By their letters. */
  metadata: Map<string, string>;
  next: number;
}

async function storedAt(spool: Spool, at: number): Promise<Stored | undefined> {
  const [line, digits = ''] = MESSAGE_LINE.exec(peek(spool.range, at, 64)) ?? [];
  const size = parseInt(digits, 16);
  if (!line || size > MAX_MESSAGE_BYTES / 2) return undefined;
  const start = at + line.length;
  await spool.reach(start + size + MAX_METADATA);
  const after = (length: number): RegExpExecArray | null =>
    METADATA.exec(peek(spool.range, start + size, length));
  const [whole, lines = ''] = after(512) ?? after(MAX_METADATA) ?? [];
  if (!whole) return undefined;
  return {
    bytes: { source: spool.range.source, start, end: start + size },
    metadata: new Map(lines.split('\n').map((each) => [each.charAt(0), each.slice(1)])),
    next: start + size + whole.length,
  };
}

async function* messageOf(
  { bytes, metadata }: Stored,
  isSingle: boolean,
  context: ReadContext,
): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const stored = ByteStream.ofRange(bytes);
    const decompress = await COMPRESSIONS.find(({ start }) => start.test(stored.head))?.load();
    const content = decompress ? await ByteStream.ofChunks(decompress(stored)) : stored;
    const range = await content.whole(scratch);
    const losses = [
      content.damage ?? [],
      metadata.has('X')
        ? 'Dovecot keeps its files apart, and they are not read; copy the mail out with "doveadm backup"'
        : [],
    ].flat();
    const mailbox = metadata.get('B');
    yield {
      fileIs: isSingle ? 'message' : 'mailbox',
      open: (own) => ({ range: messageInFile(range, own, true), losses }),
      filing: {
        arrivedAt: () => parseInt(metadata.get('R') ?? '', 16) || undefined,
        mailboxes: () =>
          isSingle || !mailbox
            ? undefined
            : [withUsualInbox(fromImapName(Buffer.from(mailbox, 'latin1').toString()))],
      },
    };
  } finally {
    scratch.close();
  }
}
