import { Failure } from '../system/errors';
import type { Scratch } from './bytes/scratch';
import { type Range, chunksOf, concatenated } from './bytes/source';
import { type Field, type Header, fieldsIn, readHeader } from './header/header';
import type { Part } from './part';
import { decodedChunks } from './part-content';

/** One message/partial, copied so that it outlives the message it came in. */
export interface Piece<Origin> {
  origin: Origin;
  number: number;
  total: number | undefined;
  /** The header of the message that carried it. */
  envelope: Header;
  body: Range;
}

/** The fields that the enclosed message supplies; all others come from the first piece (RFC 2046 §5.2.2.1). */
const ENCLOSED_FIELD = /^(content-.*|subject|message-id|encrypted|mime-version)$/i;

/** Gathers pieces, in any order, into the sets that their `id` names. */
export class PartialSets<Origin> {
  readonly sets: Map<string, Piece<Origin>[]> = new Map();

  constructor(private readonly scratch: Scratch) {}

  add(part: Part, envelope: Header, origin: Origin): void {
    const id = part.parameters.get('id');
    const number = count(part, 'number');
    if (!id || !number) throw new Failure(`this message/partial has no ${id ? 'number' : 'id'} parameter`);
    const total = count(part, 'total');
    const body = this.scratch.keep(decodedChunks(part, 'exact'));
    if (!this.sets.has(id)) this.sets.set(id, []);
    this.sets.get(id)?.push({ origin, number, total, envelope, body });
  }

  /** The whole message, from pieces that `inOrder` has returned. */
  join(pieces: Piece<Origin>[]): Range {
    const joined = this.scratch.keep(concatenated(pieces.map((piece) => chunksOf(piece.body))));
    const inner = readHeader(joined, joined.start, () => false);
    const fields = [
      ...(pieces[0] ? fieldsIn(pieces[0].envelope) : []).filter((field) => !ENCLOSED_FIELD.test(field.name)),
      ...fieldsIn(inner).filter((field) => ENCLOSED_FIELD.test(field.name)),
    ];
    return this.scratch.keep(withHeader(fields, inner.usesCrlf, { ...joined, start: inner.end }));
  }

  close(): void {
    this.scratch.close();
  }
}

/** One of each piece of a set, in order. Throws if the set is not complete. */
export function inOrder<Origin>(pieces: Piece<Origin>[]): Piece<Origin>[] {
  const totals = [...new Set(pieces.flatMap((piece) => piece.total ?? []))];
  const [total] = totals;
  if (totals.length > 1) throw new Failure(`its pieces disagree about their total: ${totals.join(' and ')}`);
  // Of two copies the longer is used, since the other may have been cut short.
  const ordered = pieces
    .toSorted((a, b) => a.number - b.number || sizeOf(b) - sizeOf(a))
    .filter((piece, index, all) => piece.number !== all[index - 1]?.number);
  const highest = ordered.at(-1)?.number ?? 0;
  if (total !== undefined && highest > total) throw new Failure(`it has a piece ${highest} of only ${total}`);
  const missing = gaps([0, ...ordered.map((piece) => piece.number), (total ?? highest) + 1]);
  if (total === undefined) missing.push(`${highest + 1} or later (the last one, which gives the total)`);
  if (missing.length === 0) return ordered;
  const isOne = missing.length === 1 && !missing[0]?.includes('-');
  throw new Failure(
    `missing ${isOne ? 'piece' : 'pieces'} ${missing.join(', ')}${total ? ` of ${total}` : ''}`,
  );
}

function gaps(numbers: number[]): string[] {
  return numbers.slice(1).flatMap((number, index) => {
    const first = (numbers[index] ?? 0) + 1;
    if (first >= number) return [];
    return first === number - 1 ? `${first}` : `${first}-${number - 1}`;
  });
}

function sizeOf({ body }: Piece<unknown>): number {
  return body.end - body.start;
}

function count(part: Part, name: string): number | undefined {
  const value = part.parameters.get(name);
  if (value === undefined) return undefined;
  if (!/^0*[1-9]\d{0,8}$/.test(value))
    throw new Failure(`this message/partial has the invalid ${name} "${value}"`);
  return Number(value);
}

function* withHeader(fields: Field[], usesCrlf: boolean, body: Range): Generator<Buffer> {
  const header = `${fields.map(({ name, value }) => `${name}:${value}\n`).join('')}\n`;
  yield Buffer.from(usesCrlf ? header.replaceAll('\n', '\r\n') : header, 'latin1');
  yield* chunksOf(body);
}
