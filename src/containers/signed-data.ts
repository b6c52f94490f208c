// Opens opaque S/MIME: the content inside SignedData (RFC 5652, 5.1), or CompressedData (RFC 3274), which starts alike.
// The signature is not verified.
// asn1js is not used, since it loads the whole part.
import { type Range, bytesAt, chunksOf, copiesOf, peek, totalSize } from '../mime/bytes/source';
import { FIELD_START } from '../mime/header/header';
import { type Part, fileNameOf, isMultipart } from '../mime/part';
import { decodedRange } from '../mime/part-content';
import { scanMessage } from '../mime/scanner';
import { Failure, causeOf, errorCode, rethrowIfInternal } from '../system/errors';
import { zlib } from '../system/libraries';
import { addEmbedded } from './embedded';
import { isCompressedData } from './encryption';

const TAG = { octets: 0x04, sequence: 0x30, explicit: 0xa0, constructed: 0x20 };
const MAX_NESTING = 32;
/** What mailers call the envelope around a message, as opposed to a signed document. */
const ENVELOPE_NAME = /^smime\.p7[mz]$/i;
const MAX_UNPACKED = 256 << 20;

/** A BER element. Signers that stream leave `end` open, and close the element with two zeros. */
interface Element {
  tag: number;
  start: number;
  end: number | undefined;
}

export function openSignedData(part: Part): void {
  const name = fileNameOf(part) ?? 'smime.p7m';
  const isCompressed = isCompressedData(part);
  let content: Range | undefined;
  try {
    const cursor = new Cursor(decodedRange(part, part.context.scratch));
    const octets = cursor.toContent();
    const chunks = octets && cursor.contentOf(octets, 0);
    content = chunks && part.context.scratch.keep(isCompressed ? [unpacked(chunks)] : chunks);
  } catch (error) {
    rethrowIfInternal(error);
    part.caveat = `the ${isCompressed ? 'compressed' : 'signed'} content in it cannot be opened: ${causeOf(error)}`;
  }
  if (!content) return;
  const isMime =
    /^(content-[\w-]+|mime-version):/im.test(peek(content, content.start, 4096)) &&
    FIELD_START.test(peek(content, content.start, 256));
  part.wrapping = isMime && ENVELOPE_NAME.test(name) ? 'envelope' : 'file';
  if (!isMime) {
    addEmbedded(part, { content, name: name.replace(/\.p7[mz]$/i, '') });
    return;
  }
  part.context.budget.spend(part.depth + 1);
  const entity = scanMessage(content, part.context, part);
  // A multipart takes the place of the envelope, so that it is one level and not two.
  part.children = isMultipart(entity) && entity.subtype !== 'alternative' ? entity.children : [entity];
}

function unpacked(chunks: Iterable<Buffer>): Buffer {
  const packed = Buffer.concat([...copiesOf(chunks)]);
  try {
    return zlib().inflateSync(packed, { maxOutputLength: MAX_UNPACKED });
  } catch (error) {
    throw new Failure(
      errorCode(error) === 'ERR_BUFFER_TOO_LARGE'
        ? 'it unpacks to more than the limit of 256 MB'
        : 'it is damaged',
    );
  }
}

class Cursor {
  private position: number;

  constructor(private readonly range: Range) {
    this.position = range.start;
  }

  /** Walks to the content. A structure that only carries certificates or a detached signature has none. */
  toContent(): Element | undefined {
    this.enter(TAG.sequence);
    this.skip();
    this.enter(TAG.explicit);
    this.enter(TAG.sequence);
    this.skip();
    this.skip();
    const holder = this.enter(TAG.sequence);
    this.skip();
    if (this.isAtEndOf(holder)) return undefined;
    this.enter(TAG.explicit);
    return this.next();
  }

  /** The bytes of a string, which may come in any number of pieces. */
  *contentOf(element: Element, depth: number): Generator<Buffer> {
    if (depth > MAX_NESTING) throw new Failure('it is nested too deep');
    if (element.tag & TAG.constructed) {
      while (!this.isAtEndOf(element)) yield* this.contentOf(this.next(), depth + 1);
      if (element.end === undefined) this.position += 2;
      return;
    }
    this.position = element.end ?? Infinity;
    if (this.position > this.range.end) throw new Failure('it is cut short');
    yield* chunksOf({ source: this.range.source, start: element.start, end: this.position });
  }

  private skip(): void {
    totalSize(this.contentOf(this.next(), 0));
  }

  private enter(tag: number): Element {
    const element = this.next();
    if (element.tag !== tag) throw new Failure('it is damaged');
    return element;
  }

  private isAtEndOf({ end }: Element): boolean {
    return end === undefined ? peek(this.range, this.position, 2) === '\0\0' : this.position >= end;
  }

  private next(): Element {
    const header = bytesAt(this.range, this.position - this.range.start, 8);
    const [tag, first] = header;
    const count = first !== undefined && first > 0x80 ? first - 0x80 : 0;
    if (tag === undefined || first === undefined || 2 + count > header.length)
      throw new Failure('it is cut short');
    this.position += 2 + count;
    const start = this.position;
    return {
      tag,
      start,
      end: first === 0x80 ? undefined : start + (count > 0 ? header.readUIntBE(2, count) : first),
    };
  }
}
