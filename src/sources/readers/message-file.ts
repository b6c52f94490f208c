import { Scratch } from '../../mime/bytes/scratch';
import type { Range } from '../../mime/bytes/source';
import { type Input, type Reading, soleMessage } from '../input';
import type { StoredMessage } from '../stored-message';
import { ByteStream } from '../streams/byte-stream';
import { readMbox } from './mbox';
import { withAppleFiles } from './partial-emlx';
import { messageInFile, normalized, refuseOtherFormats } from './saved-file';

/** A file that is one message, however it was saved. */
export async function* readMessageFile(input: Input, reading: Reading): AsyncGenerator<StoredMessage> {
  const { content, attachments } = input;
  const scratch = new Scratch();
  try {
    let file: Range | undefined;
    const message = soleMessage(input, reading, () => ({ range: file as Range }));
    if (!message) return;
    // What is plainly something else is refused before it is unpacked.
    if (!content.range) refuseOtherFormats(content.head);
    file = messageInFile(await content.whole(scratch), scratch, false);
    if (attachments) file = await withAppleFiles(file, attachments, scratch);
    yield message;
  } finally {
    scratch.close();
  }
}

/** A mailbox in UTF-16 or with CR line ends, which is converted first. */
export async function* readConverted(input: Input, reading: Reading): AsyncGenerator<StoredMessage> {
  const scratch = new Scratch();
  try {
    const range = normalized(await input.content.whole(scratch), scratch);
    yield* readMbox({ ...input, content: ByteStream.ofRange(range) }, reading);
  } finally {
    scratch.close();
  }
}
