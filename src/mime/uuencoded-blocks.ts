import { decodeRaw } from './charsets';
import { CUT_SHORT } from './decoders/decoder';
import { BEGIN_LINE, isUuencodedLine } from './decoders/uuencode';
import type { Embedded } from './embedded';
import { trimBlanks } from './header';
import { type Range, find, peek } from './source';

const MAX_LINE = 1024;

/** The files that stand in running text between `begin` and `end` lines. */
export function* uuencodedBlocks(text: Range, charset: string | undefined): Generator<Embedded> {
  for (let at = find(text, 'begin', text.start); at >= 0;) {
    const block =
      at === text.start || peek(text, at - 1, 1) === '\n' ? blockAt(text, at, charset) : undefined;
    if (block) yield block;
    at = find(text, '\nbegin', block ? block.content.end - 1 : at);
    if (at >= 0) at++;
  }
}

function blockAt(text: Range, start: number, charset: string | undefined): Embedded | undefined {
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
    name: decodeRaw(trimBlanks(name), charset),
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
