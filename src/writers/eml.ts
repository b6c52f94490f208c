import type { OpenMessage } from '../message/open-message';
import { chunksOf } from '../mime/bytes/source';
import type { MessageWriter, WriterHost } from './writer';

/** Each message as a file of its own, with its own bytes. */
export class EmlWriter implements MessageWriter {
  private count: number = 0;

  constructor(private readonly host: WriterHost) {}

  async write(open: OpenMessage): Promise<void> {
    if (++this.count === 2 && this.host.options.outfile !== undefined)
      open.warn(
        open.root,
        'warning: -eml -outfile joins messages with nothing between them, which is no mailbox; -mbox writes one',
      );
    const range = open.asMime();
    await this.host.store(open, 'message/rfc822', '.eml', () => chunksOf(range));
  }
}
