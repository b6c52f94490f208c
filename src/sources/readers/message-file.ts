import { isMessageFile } from '../../mh/folder';
import { Scratch } from '../../mime/bytes/scratch';
import { peek, type Range } from '../../mime/bytes/source';
import type { Flag } from '../../mime/message-state';
import { newScanContext } from '../../mime/scan-context';
import { flagsInEmlx } from '../filing/marks';
import type { Input } from '../input';
import type { ReadContext } from '../read-context';
import type { FoundMessage } from '../stored-message';
import { ByteStream, CUT_OFF } from '../streams/byte-stream';
import { isMaildirName } from '../trees/names';
import { furtherMessageIn } from './further-messages';
import { readMbox, startsLikeMbox } from './mbox';
import { withAppleFiles } from './partial-emlx';
import { isCutEmlx, messageInFile, needsConversion, normalized, textOf } from './saved-file';

/** An .emlx has a property list after its message, which is seldom longer than this. */
const MAX_PROPERTY_LIST = 65_536;

/** A file that starts as one message, however it was saved. */
export async function* readMessageFile(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const { content, attachments } = input;
  const scratch = new Scratch(context.buffers);
  try {
    const file = await content.whole(scratch);
    const message = messageInFile(file, scratch, false);
    if (isMailboxAfterAll(message, input)) {
      const start =
        startsLikeMbox(content.head) && message.source === file.source ? file.start : message.start;
      yield* readMbox({ ...input, content: ByteStream.ofRange({ ...message, start }) }, context);
      return;
    }
    const range = attachments
      ? await withAppleFiles(message, attachments, newScanContext(context, scratch))
      : message;
    const losses = isCutEmlx(content.head, file) ? [CUT_OFF] : undefined;
    const flags = (): Flag[] | undefined =>
      message.source === file.source ? flagsInEmlx(peek(file, message.end, MAX_PROPERTY_LIST)) : undefined;
    yield { fileIs: 'message', open: () => ({ range, isUnsplit: true, losses }), filing: { flags } };
  } finally {
    scratch.close();
  }
}

/** A file that is called a message stays one while there is any doubt. */
function isMailboxAfterAll(message: Range, { content, name, role, mustStayWhole }: Input): boolean {
  const further = mustStayWhole || /\.emlx$/i.test(name) ? undefined : furtherMessageIn(message);
  const isCalledMessage =
    role === 'message' || role === 'numbered' || isMaildirName(name) || isMessageFile(name);
  return (
    further === 'certain' ||
    (further === 'likely' && (!isCalledMessage || startsLikeMbox(textOf(content.head))))
  );
}

/** A mailbox in UTF-16 or with CR line ends is converted first. */
export function readAnyMbox(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  return needsConversion(input.content.head) ? readConverted(input, context) : readMbox(input, context);
}

async function* readConverted(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const range = normalized(await input.content.whole(scratch), scratch);
    yield* readMbox({ ...input, content: ByteStream.ofRange(range) }, context);
  } finally {
    scratch.close();
  }
}
