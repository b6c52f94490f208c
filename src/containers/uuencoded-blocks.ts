import { type Range, contains, find, peek } from '../mime/bytes/source';
import { decodeRaw } from '../mime/charsets/charsets';
import { CUT_SHORT } from '../mime/decoders/decoder';
import { BEGIN_LINE, isUuencodedLine } from '../mime/decoders/uuencode';
import { trimBlanks } from '../mime/header/header';
import { type Embedded, type Part, mediaType } from '../mime/part';
import { decodedChunks, decodedRange, isEncoded } from '../mime/part-content';
import { addEmbedded } from './embedded';

const MAX_LINE = 1024;

/** Looks for a `begin` line first, so that most encoded text need not be decoded into a copy. */
export function mayHoldBlocks(part: Part): boolean {
  return (
    mediaType(part) === 'text/plain' &&
    (!isEncoded(part) || contains(decodedChunks(part, 'exact'), '\nbegin', '\n'))
  );
}

export function openUuencoded(part: Part): void {
  for (const block of uuencodedBlocks(decodedRange(part, part.context.scratch), part))
    addEmbedded(part, block);
}

/** The files that stand in running text between `begin` and `end` lines. */
function* uuencodedBlocks(text: Range, part: Part): Generator<Embedded> {
  for (let at = find(text, 'begin', text.start); at >= 0;) {
    const block = at === text.start || peek(text, at - 1, 1) === '\n' ? blockAt(text, at, part) : undefined;
    if (block) yield block;
    at = find(text, '\nbegin', block ? block.content.end - 1 : at);
    if (at >= 0) at++;
  }
}

function blockAt(text: Range, start: number, part: Part): Embedded | undefined {
  const begin = lineAt(text, start, MAX_LINE);
  const [, isBase64, name] = BEGIN_LINE.exec(begin.line) ?? [];
  if (!name) return undefined;
  const isData = (line: string): boolean =>
    isBase64 ? /^[\w+/]+=*$/.test(line) : line === '' || isUuencodedLine(line);
  let end = begin.next;
  let last = lineAt(text, end);
  const isConvincing = last.line.length >= 60;
  while (end < text.end && isData(last.line)) {
    end = last.next;
    last = lineAt(text, end);
  }
  const isClosed = last.line.trimEnd() === (isBase64 ? '====' : 'end');
  if (end === begin.next || !(isClosed || isConvincing)) return undefined;
  return {
    name: decodeRaw(trimBlanks(name), part.parameters.get('charset'), part.context.charset),
    encoding: isBase64 ? 'base64' : 'uuencode',
    content: isBase64
      ? { source: text.source, start: begin.next, end }
      : { source: text.source, start, end: isClosed ? last.next : end },
    damage: isClosed ? undefined : CUT_SHORT,
  };
}

function lineAt(text: Range, start: number, length: number = 100): { line: string; next: number } {
  const sample = peek(text, start, length);
  const size = sample.indexOf('\n') + 1 || sample.length;
  return { line: sample.slice(0, size).replace(/\r?\n$/, ''), next: start + size };
}
