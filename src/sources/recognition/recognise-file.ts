// Decides what becomes of a file: it is read, or named, or passed over because it is plainly something else.
import { Failure } from '../../system/errors';
import { hasLaterTarHeader } from '../archives/tar/tar-checksum';
import { formatBehindDamage, type SourceFormat } from '../formats';
import type { PlacedInput } from '../naming/message-namer';
import { HEAD_SIZE } from '../streams/byte-stream';
import { hasSuffix, isContainerName, mustBeMail } from '../trees/names';
import { BINARY_BYTE } from './looks-like-mail';
import { otherFormatOf, unreadFormatOf, whyNotMail } from './other-formats';

/** How far a file that is under suspicion is searched for signs of mail. */
const SEARCHED = 256 * 1024;
/** As a disk or a download leaves a sector that it has lost. */
const STARTS_ZEROED = /^\0{512}/;
/** What shows in the middle of a message, a .msg or a zip of messages. */
const SIGN_OF_MAIL =
  /\n(Message-ID|Received|MIME-Version|Content-Transfer-Encoding): |_\0s\0u\0b\0s\0t\0g\0|PK\x03\x04/i;

/**
 * For a file whose first bytes are those of no format. Returns undefined if it may be passed over, and throws
 * if it promises mail but cannot be read.
 */
export async function searchForFormat(input: PlacedInput): Promise<SourceFormat | undefined> {
  const { content, name, role, inDirectory } = input;
  const { head } = content;
  const isPromised = mustBeMail(input) || (isContainerName(name) && !input.isDecompressed);
  const unread = unreadFormatOf(head, name);
  if (unread) throw unread;
  // Mail programs leave an empty file for a folder with nothing in it.
  const isEmpty = head.length < HEAD_SIZE && head.trim() === '';
  if (isEmpty && inDirectory && role !== 'message' && !isContainerName(name)) return undefined;
  const isZeroed = STARTS_ZEROED.test(head);
  const isSuspect = !otherFormatOf(head) && (isPromised || isZeroed || !hasSuffix(name));
  const start = isSuspect ? await content.lookAhead(SEARCHED) : '';
  // Other programs' files, such as a search index, have pieces of mail among their binary data.
  const isCredible = isPromised || isZeroed || !BINARY_BYTE.test(head.slice(8)) || hasLaterTarHeader(start);
  const format = isSuspect && isCredible ? formatBehindDamage(start, input) : undefined;
  if (format) return format;
  if (isZeroed && (isPromised || SIGN_OF_MAIL.test(start)))
    throw new Failure('it is damaged: it starts with a run of zero bytes');
  if (isPromised) throw whyNotMail(head);
  // Only the checksum at its end can show that it is not mail which damage has garbled.
  if (isSuspect && !content.range) await content.skipTo(Infinity);
  return undefined;
}
