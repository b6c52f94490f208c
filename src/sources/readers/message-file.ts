import { Scratch } from '../../mime/bytes/scratch';
import { peek } from '../../mime/bytes/source';
import type { Flag } from '../../mime/message-state';
import { newScanContext } from '../../mime/scan-context';
import type { FoundMessage, Input } from '../input';
import { flagsInEmlx } from '../marks';
import type { ReadContext } from '../read-context';
import { ByteStream } from '../streams/byte-stream';
import { readMbox } from './mbox';
import { withAppleFiles } from './partial-emlx';
import { messageInFile, needsConversion, normalized, refuseOtherFormats } from './saved-file';

/** An .emlx has a property list after its message, which is seldom longer than this. */
const MAX_PROPERTY_LIST = 65_536;

/** A file that is one message, however it was saved. */
export async function* readMessageFile(
  { content, attachments }: Input,
  context: ReadContext,
): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    // What is plainly something else is refused before it is unpacked.
    if (!content.range) refuseOtherFormats(content.head);
    const file = await content.whole(scratch);
    const message = messageInFile(file, scratch, false);
    const range = attachments
      ? await withAppleFiles(message, attachments, newScanContext(context, scratch))
      : message;
    const flags = (): Flag[] | undefined =>
      message.source === file.source ? flagsInEmlx(peek(file, message.end, MAX_PROPERTY_LIST)) : undefined;
    yield { fileIs: 'message', open: () => ({ range }), flags };
  } finally {
    scratch.close();
  }
}

/** A mailbox in UTF-16 or with CR line ends is converted first. */
export function readAnyMbox(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  return needsConversion(input.content.head) ? readConverted(input, context) : readMbox(input);
}

async function* readConverted(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const range = normalized(await input.content.whole(scratch), scratch);
    yield* readMbox({ ...input, content: ByteStream.ofRange(range) });
  } finally {
    scratch.close();
  }
}
