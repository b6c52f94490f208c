// MMDF, which nmh's packf -mmdf writes: each message stands between two lines of four control-As.
import { peek } from '../../mime/bytes/source';
import type { Input } from '../input';
import type { ReadContext } from '../read-context';
import type { FoundMessage } from '../stored-message';
import { Spool } from '../streams/spool';
import { withoutPreamble } from './saved-file';

const DELIMITER = '\x01\x01\x01\x01';
const DELIMITER_LINE = /^\x01{4}\r?\n/;

export function startsLikeMmdf(head: string): boolean {
  return DELIMITER_LINE.test(head);
}

export async function* readMmdf(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const spool = new Spool(input.content);
  const { range } = spool;
  try {
    for (let at = range.start; at >= 0;) {
      spool.release(at);
      const start = (await spool.find('\n', at)) + 1 || range.end;
      at = await nextDelimiter(spool, start);
      const message = { source: range.source, start, end: at < 0 ? range.end : at };
      // Between the delimiter that ends a message and the one that starts the next, there is nothing.
      const isGap = message.end - start < 16 && peek(message, start, 16).trim() === '';
      if (!isGap && at < 0 && !input.content.damage)
        context.warn(input.label, 'warning: it ends without a delimiter, so it may be cut short');
      if (!isGap)
        yield { fileIs: 'mailbox', open: () => ({ range: withoutPreamble(message, true) }), filing: {} };
    }
  } finally {
    spool.close();
  }
}

async function nextDelimiter(spool: Spool, from: number): Promise<number> {
  for (let at = await spool.find(DELIMITER, from); at >= 0; at = await spool.find(DELIMITER, at + 1)) {
    await spool.reach(at + DELIMITER.length + 2);
    if (DELIMITER_LINE.test(`${peek(spool.range, at, DELIMITER.length + 2)}\n`)) return at;
  }
  return -1;
}
