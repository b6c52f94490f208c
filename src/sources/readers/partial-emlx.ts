// Puts the files that Apple Mail keeps apart back into their message.
import { scanForwarded } from '../../containers/forwarded';
import { type Range, chunksOf, concatenated, peek } from '../../mime/bytes/source';
import { toBase64, toQuotedPrintable } from '../../mime/decoders/encoders';
import { type Part, isForwarded, isMultipart } from '../../mime/part';
import { isEncoded } from '../../mime/part-content';
import type { ScanContext } from '../../mime/scan-context';
import { scanMessage } from '../../mime/scanner';
import { isAppleStub } from '../../mime/stubs';
import type { AttachmentFinder } from '../stored-message';

/** The message with each stub filled whose file is there. The other stubs stay, and are reported as absent. */
export async function withAppleFiles(
  message: Range,
  find: AttachmentFinder,
  context: ScanContext,
): Promise<Range> {
  const { scratch } = context;
  const draft: Iterable<Buffer>[] = [];
  let position = message.start;
  for (const [number, stub] of stubsIn(scanMessage(message, context), '')) {
    const file = stub.source === message.source ? await find(number, scratch) : undefined;
    if (!file || file.start === file.end) continue;
    // The newline before a delimiter may double as the blank line that ends an empty part's header.
    const isBodiless = peek(message, stub.start, 2) === '--';
    draft.push(chunksOf({ ...message, start: position, end: stub.start }), encodedAs(stub, file));
    if (isBodiless) draft.push([Buffer.from('\n')]);
    position = stub.end;
  }
  if (draft.length === 0) return message;
  return scratch.keep(concatenated([...draft, chunksOf({ ...message, start: position })]));
}

/** Apple Mail numbers parts as IMAP does: in the order of the message, whereas MH puts the last alternative first. */
function* stubsIn(part: Part, number: string): Generator<[string, Part]> {
  const numberOf = (index: number): string => (number ? `${number}.${index + 1}` : String(index + 1));
  if (isMultipart(part)) {
    for (const [index, child] of part.children.entries()) yield* stubsIn(child, numberOf(index));
  } else if (isAppleStub(part)) {
    yield [number || '1', part];
  } else if (isForwarded(part) && !isEncoded(part)) {
    const inner = scanForwarded(part);
    yield* stubsIn(inner, isMultipart(inner) ? number : numberOf(0));
  }
}

function encodedAs({ encoding }: Part, file: Range): Iterable<Buffer> {
  if (encoding === 'base64') return toBase64(chunksOf(file), '\n');
  return encoding === 'quoted-printable' ? toQuotedPrintable(chunksOf(file)) : chunksOf(file);
}
