// The text of the files that our own readers take, in linear time.
import { EVERY_FILE, EVERY_PART } from '../message/body-text';
import { contains } from '../mime/bytes/source';
import { type Part, descendants, fieldText, isMarkedAttachment, isTextual } from '../mime/part';
import { decodedChunks, firstChunkOf, textChunks } from '../mime/part-content';
import { everyBranch, selectParts } from '../mime/selection/select-parts';
import { unescaped } from '../render/html/events';
import { renderHtml } from '../render/html/html';
import { BARE, renderText } from '../render/render';
import { linesOf, withoutCr } from '../render/text/lines';
import { filesInBase64 } from './base64-files';
import { valuesIn } from './content-lines';
import type { TextKind } from './file-kinds';

interface PlainText {
  pieces: () => Iterable<string>;
  variants?: () => Iterable<string>;
  fault?: string;
  media?: number;
  /** The files that are embedded in the text. */
  files: Buffer[];
}

const MAIL_FIELDS = ['From', 'Sender', 'Reply-To', 'To', 'Cc', 'Bcc', 'Subject'];
const DRAWING = /<svg\s/;
const JSON_ESCAPE = /\\(?:u([\da-f]{4})|([bfnrt])|([^]))/gi;
const WITH_RENDERER = ['enriched', 'plain'];

export function textOfPlainFile(part: Part, kind: TextKind): PlainText {
  const as = (subtype: string, parameters: Map<string, string> = part.parameters): Part => ({
    ...part,
    type: 'text',
    subtype,
    parameters,
  });
  switch (kind) {
    case 'html':
      return {
        pieces: () => renderHtml(withoutCr(textChunks(as('html'))), Infinity, true),
        files: filesInBase64(textChunks(as('html'))),
      };
    case 'contentLines': {
      const { text, files } = valuesIn(part);
      const summary = summaryOf(as('calendar'));
      return { pieces: () => [summary ?? text], variants: () => (summary ? [text] : []), files };
    }
    case 'wideText':
      return {
        pieces: () => withoutCr(textChunks(as('plain', new Map([['charset', 'utf-16le']])))),
        files: [],
      };
    case 'encoded':
      return {
        pieces: () => textChunks(part),
        fault: 'is encoded, and was searched only as it stands',
        files: [],
      };
    case 'encrypted':
      return { pieces: () => withoutCr(textChunks(part)), fault: 'is encrypted with PGP', files: [] };
    case 'markup':
    case 'json':
      return {
        pieces: () => withoutCr(textChunks(part)),
        variants: () => (kind === 'json' ? withoutEscapes(part) : withoutMarkup(part)),
        files: filesInBase64(textChunks(part)),
        // A drawing may have its letters as outlines.
        media: Number(
          DRAWING.test(firstChunkOf(part, 1024)) && contains(decodedChunks(part, 'exact'), '<path'),
        ),
      };
    case 'text':
      return {
        pieces: () =>
          withoutCr(WITH_RENDERER.includes(part.subtype) ? renderText(part, BARE) : textChunks(part)),
        files: [],
      };
  }
}

/** The fields and the text of a part that has been opened, and the files below it. */
export function textOfMail(container: Part): { pieces: () => Iterable<string>; files: Part[] } {
  const below = (criteria: typeof EVERY_PART): Part[] =>
    container.children.flatMap((child) => selectParts(child, criteria, everyBranch));
  const files = new Set(below(EVERY_FILE).filter((part) => part.children.length === 0));
  const bodies = new Set(
    below(EVERY_PART).filter((part) => isTextual(part) && !isMarkedAttachment(part) && !files.has(part)),
  );
  function* pieces(): Generator<string> {
    // Text that holds parts, or only looks like a message, is shown as it stands.
    if (container.type === 'text' && container.subtype === 'plain') yield* withoutCr(textChunks(container));
    for (const part of descendants(container)) {
      if (part.enclosed) yield `${fieldsOf(part.enclosed)}\n`;
      if (bodies.has(part)) yield* withoutCr(renderText(part, BARE));
    }
  }
  return { pieces, files: [...files] };
}

function* withoutEscapes(json: Part): Generator<string> {
  const unescaped = (_: string, code?: string, control?: string, other: string = ''): string => {
    if (code) return String.fromCharCode(parseInt(code, 16));
    return control ? ' ' : other;
  };
  for (const window of linesOf(textChunks(json))) yield window.replace(JSON_ESCAPE, unescaped);
}

/** The text of a drawing or of data, which its program shows without the tags. */
function* withoutMarkup(part: Part): Generator<string> {
  for (const window of linesOf(textChunks(part)))
    yield unescaped(window.replace(/<\/?(tspan|span|b|i)\b[^<>]*>/g, '').replace(/<[^<>]*>/g, ' '), false);
}

function fieldsOf(message: Part): string {
  return MAIL_FIELDS.map((name) => {
    const text = fieldText(message, name.toLowerCase());
    return text ? `${name}: ${text}\n` : '';
  }).join('');
}

/** Undefined for a card, and for a calendar that is rendered as it stands. */
function summaryOf(calendar: Part): string | undefined {
  const rendered = [...renderText(calendar, BARE)].join('');
  return /^\s*BEGIN:/i.test(rendered) ? undefined : rendered;
}
