import { CHUNK_SIZE } from '../system/tuning';
import type { Scratch } from './bytes/scratch';
import { CR, LF, type Range, chunksOf, peek, totalSize } from './bytes/source';
import { createCharsetDecoder, isPlainAscii, isWide } from './charsets/charsets';
import { Base64Decoder, isPlainlyNotBase64 } from './decoders/base64';
import { CUT_SHORT, type Decoder, OutputSpace } from './decoders/decoder';
import { QuotedPrintableDecoder } from './decoders/quoted-printable';
import { UuencodeDecoder } from './decoders/uuencode';
import { type Encoding, type Part, fileNameOf, isMultipart } from './part';

/** `exact` gives the sender's bytes. `native` gives encoded text the line ends of Unix, as nmh does. */
export type Form = 'exact' | 'native';

/** Each returns undefined if the body turns out not to be encoded after all. */
const DECODERS: Partial<Record<Encoding, (part: Part, isNativeText: boolean) => Decoder | undefined>> = {
  base64: (part) =>
    isPlainlyNotBase64(peek(part, part.start, 512)) ? undefined : new Base64Decoder(part.isUnterminated),
  'quoted-printable': (part, isNativeText) =>
    new QuotedPrintableDecoder({ keepsCr: !isNativeText, endsLastLine: isNativeText && !fileNameOf(part) }),
  uuencode: (part) =>
    /^(begin +[0-7]{3,4} |M[ -`]{60}\r?$)/m.test(peek(part, part.start, 8192))
      ? new UuencodeDecoder()
      : undefined,
};

/** The part's decoded content in chunks, each valid until the next. Damage is noted on the part. */
export function decodedChunks(part: Part, form: Form, chunkSize: number = CHUNK_SIZE): Iterable<Buffer> {
  const isNativeText = form === 'native' && part.type === 'text' && !isWide(part.parameters.get('charset'));
  const decoder = DECODERS[part.encoding]?.(part, isNativeText);
  noteAbruptEnd(part);
  if (!decoder) return chunksOf(part, chunkSize);
  const chunks = drive(decoder, part, chunkSize);
  return isNativeText && part.encoding === 'base64' ? withUnixLineEnds(chunks) : chunks;
}

export function isEncoded(part: Part): boolean {
  return part.encoding in DECODERS;
}

/** The decoded content where it can be read at any offset. */
export function decodedRange(part: Part, scratch: Scratch): Range {
  return isEncoded(part) ? scratch.keep(decodedChunks(part, 'exact')) : part;
}

/** The first bytes of the decoded content, one character for each. */
export function startOf(part: Part): string {
  return firstChunkOf(part, 1024).slice(0, 256);
}

/** What about `length` bytes of the body decode to, one character for each byte. */
export function firstChunkOf(part: Part, length: number): string {
  for (const chunk of decodedChunks(part, 'exact', length)) return chunk.toString('latin1');
  return '';
}

export function decodedSize(part: Part, form: Form): number {
  noteAbruptEnd(part);
  if (!isEncoded(part) || isMultipart(part)) return part.end - part.start;
  return form === 'exact'
    ? (part.exactSize ??= totalSize(decodedChunks(part, form)))
    : totalSize(decodedChunks(part, form));
}

/** The content as text, in pieces. */
export function textChunks(part: Part): Iterable<string> {
  if (part.end - part.start > CHUNK_SIZE) return streamText(part);
  const { context } = part;
  if (context.lastText?.part !== part)
    context.lastText = { part, pieces: plainText(part) ?? [...streamText(part)] };
  return context.lastText.pieces;
}

/** Most text is ASCII that was sent as it is, and needs no decoder of either kind. */
function plainText(part: Part): string[] | undefined {
  if (isEncoded(part) || part.isUnterminated) return undefined;
  const bytes = part.source.view(part.start, part.end);
  return part.context.charset === undefined && isPlainAscii(bytes, part.parameters.get('charset'))
    ? [bytes.toString('latin1')]
    : undefined;
}

export function* streamText(part: Part): Generator<string> {
  const decoder = createCharsetDecoder(charsetOfPart(part), part.context.charset);
  for (const chunk of decodedChunks(part, 'native')) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** The part's label, or that which its HTML gives itself. */
export function charsetOfPart(part: Part): string | undefined {
  return part.parameters.get('charset') ?? charsetInMarkup(part);
}

function charsetInMarkup(part: Part): string | undefined {
  if (part.subtype !== 'html') return undefined;
  const label = /<meta[^>]{1,200}charset=["']?([\w-]+)/i.exec(firstChunkOf(part, 4096))?.[1];
  // Browsers refuse UTF-7 and HZ here too, since those would give plain ASCII another meaning.
  return isWide(label) || /utf-?7|65000|^hz/i.test(label ?? '') ? undefined : label;
}

function* drive(decoder: Decoder, part: Part, chunkSize: number): Generator<Buffer> {
  const space = new OutputSpace(part.context.buffers);
  let length = chunkSize;
  try {
    for (let position = part.start; position < part.end;) {
      const end = Math.min(position + length, part.end);
      const { output, used } = decoder.decode(part.source.view(position, end), end === part.end, space);
      position += used;
      length = used === 0 ? length * 2 : chunkSize;
      if (output.length > 0) yield output;
    }
    part.damage ??= decoder.damage;
  } finally {
    space.release();
  }
}

/** A missing last delimiter is noted on the multipart. The part itself is surely cut if the input stops in mid-line. */
function noteAbruptEnd(part: Part): void {
  if (!part.isUnterminated || part.encoding === 'base64' || part.children.length > 0) return;
  if (part.start === part.end || peek(part, part.end - 1, 1) !== '\n') part.damage ??= CUT_SHORT;
}

/** Turns CRLF into LF, unless a byte-order mark shows the text to be UTF-16 or UTF-32. */
function* withUnixLineEnds(chunks: Iterable<Buffer>): Generator<Buffer> {
  let isWideText: boolean | undefined;
  let owesCr = false;
  for (const chunk of chunks) {
    isWideText ??= /^(\xff\xfe|\xfe\xff|\0\0\xfe\xff)/.test(chunk.toString('latin1', 0, 4));
    if (owesCr && chunk[0] !== LF) yield Buffer.of(CR);
    owesCr = !isWideText && chunk[chunk.length - 1] === CR;
    if (isWideText || !chunk.includes(CR)) {
      yield chunk;
      continue;
    }
    let size = 0;
    for (let at = 0, end = chunk.length - Number(owesCr); at < end; at++) {
      if (chunk[at] !== CR || chunk[at + 1] !== LF) chunk[size++] = chunk[at] as number;
    }
    yield chunk.subarray(0, size);
  }
  if (owesCr) yield Buffer.of(CR);
}
