import { causeOf, errorCode, rethrowIfInternal } from '../system/errors';
import { zlib } from '../system/libraries';

/** What Node throws for a read past the end of a buffer. */
const OUT_OF_BOUNDS = ['ERR_OUT_OF_RANGE', 'ERR_BUFFER_OUT_OF_BOUNDS'];

/** What an error from one of Outlook's readers says about the file. An error that is our own fault is thrown on. */
export function describeDamage(error: unknown): string {
  if (OUT_OF_BOUNDS.includes(errorCode(error) ?? ''))
    return 'it is damaged: a length or an offset in it is false';
  rethrowIfInternal(error);
  return causeOf(error);
}

/** For what is only a help, and may be done without if it is damaged. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    describeDamage(error);
    return undefined;
  }
}

/** The CRC-32 of a .pst and of compressed RTF, which lacks the two inversions of the usual one. */
export function outlookChecksum(bytes: Buffer): number {
  return ~zlib().crc32(bytes, 0xffffffff) >>> 0;
}
