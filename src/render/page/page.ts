// Messages as one page for a browser, with nothing in it that is fetched or run.
import { encryptionOf } from '../../containers/encryption';
import { toBase64 } from '../../mime/decoders/encoders';
import { type Part, fieldText, isMarkedAttachment, isMultipart, isTextual } from '../../mime/part';
import { decodedChunks, decodedSize, textChunks } from '../../mime/part-content';
import { attachmentName } from '../../mime/selection/attachment-names';
import { addressesOf, comparable, isEmbeddedPicture } from '../../mime/selection/embedded-pictures';
import { type Chooser, type Criteria, isAskedFor, selectParts } from '../../mime/selection/select-parts';
import { effectiveType, usualSuffix } from '../../mime/selection/suffixes';
import { absenceOf } from '../../mime/stubs';
import type { StoredMessage } from '../../sources/stored-message';
import { CHUNK_SIZE } from '../../system/tuning';
import { counted, describeSize } from '../../system/words';
import { harmless } from '../../text/harmless';
import { isBlank, readableOf } from '../alternatives';
import { withoutQuotedMail } from '../quotes/quotes';
import { UNWRAPPED, isHtmlInDisguise, renderText } from '../render';
import { linesOf, withoutCr } from '../text/lines';
import { PAGE_END, escapeHtml, pageStart } from './frame';
import { type Whereabouts, headerOf } from './page-header';
import { withFoldedLines, withFoldedQuotes } from './quotations';
import { sanitise } from './sanitise';

/** A larger file is only listed, and larger HTML is shown as text. */
const MAX_EMBEDDED = 20_000_000;
/** All the copies of a message's pictures, of which HTML may ask for any number, take no more than this. */
const MAX_PICTURE_BYTES = 200_000_000;
const DRAWABLE = /^image\/(png|jpe?g|pjpeg|gif|webp|bmp|avif|svg\+xml)$/;
/** Pictures that only some systems can draw. A page names them like any other file. */
const UNDRAWABLE = /^image\/(hei[cf]|tiff|jxl|(x-)?[ew]mf|x-emz|x-wmz)/;
/** Stands in the sanitised HTML for a picture, whose bytes are streamed into its place. */
const PICTURE_TOKEN = /data:mh-picture-(\d+)/;
const LINK_OR_QUOTE = /^&gt;.*|\bhttps?:\/\/(?:(?!&[lg]t;|&quot;)\S)*[\w/=#-]/gm;

export interface PageSettings {
  prefer: string[];
  quotes: boolean;
  /** On paper, a file is only named, and nothing is folded. */
  isForPrint?: boolean;
  /** The pictures that get pages of their own. */
  printedApart?: ReadonlySet<Part>;
}

export class PageWriter {
  private bodies: number = 0;

  constructor(
    private readonly criteria: Criteria,
    private readonly settings: PageSettings,
  ) {}

  /** One message, in pieces. Its containers must have been opened. `id` is its anchor. */
  *message(
    root: Part,
    { id, holder = root, ...whereabouts }: Whereabouts & { id?: string; holder?: Part },
  ): Generator<string> {
    const { prefer, isForPrint = false, printedApart } = this.settings;
    const choose: Chooser = (branches) => readableOf(branches, ['text/html', 'multipart/related', ...prefer]);
    const own = new Set(ownParts(holder, holder !== root));
    const isOwn = (part: Part): boolean => own.has(part);
    const selected = selectParts(holder, this.criteria, choose).filter(isOwn);
    const files = selectParts(holder, { ...this.criteria, attachments: true }, choose).filter(isOwn);
    const pictures = new Pictures([...own]);
    const repeated = new Set(selected.flatMap((part) => part.repeats ?? []));

    // Only the HTML shows which pictures are part of it, and the other files stand above it.
    const bodies: Iterable<string>[] = [];
    for (const part of selected) {
      const encryption = encryptionOf(
        part.parent?.subtype === 'encrypted' && part === part.parent.children[0] ? part.parent : part,
      );
      if (encryption) bodies.push([note(`This is encrypted with ${encryption}, and cannot be shown.`)]);
      if (part.enclosed) bodies.push(this.message(part.enclosed, { holder: part }));
      else if (repeated.has(part) || absenceOf(part) !== undefined) continue;
      else if (isTextual(part) && (!isMarkedAttachment(part) || isAskedFor(part, this.criteria)))
        bodies.push(this.text(part, pictures));
    }
    const listed = files.filter((part) => !pictures.used.has(part));
    yield `<article${id ? ` id="${id}"` : ''}>\n${headerOf(root, whereabouts, isForPrint)}`;
    if (listed.length > 0) yield '<aside><ul>\n';
    for (const part of listed) yield* fileItem(part, isForPrint);
    if (listed.length > 0) yield '</ul></aside>\n';
    for (const body of bodies) yield* body;
    for (const part of listed.filter((each) => isDrawable(each) && !printedApart?.has(each))) {
      yield `<section><img class="mh-picture" alt="${escapeHtml(nameOf(part))}" src="`;
      yield* dataUrl(part, effectiveType(part));
      yield '"></section>\n';
    }
    yield '</article>\n';
  }

  private text(part: Part, pictures: Pictures): Iterable<string> {
    if (isBlank(part)) return [];
    const isHtml =
      (part.subtype === 'html' || isHtmlInDisguise(part)) && part.end - part.start <= MAX_EMBEDDED;
    return (isHtml && this.html(part, pictures)) || plainSection(part, this.settings);
  }

  private html(part: Part, pictures: Pictures): Iterable<string> | undefined {
    const id = `mh-${++this.bodies}`;
    // A sender must not be able to write a token.
    const { quotes, isForPrint } = this.settings;
    const text = quotes ? textChunks(part) : withoutQuotedMail(textChunks(part), part, true);
    const source = [...text].join('').replaceAll('mh-picture-', 'mh-picture\u2011');
    const sanitised = sanitise(source, `#${id}`, (address) => pictures.tokenFor(address), isForPrint);
    if (!sanitised) return undefined;
    const { html, css, remotePictures } = sanitised;
    const remote = `${counted(remotePictures, 'picture')} from outside this message ${remotePictures === 1 ? 'is' : 'are'} not loaded.`;
    return pictures.fill(
      `${remotePictures > 0 ? note(remote) : ''}${css && `<style>\n${css}</style>\n`}<section><mh-mail id="${id}">${isForPrint ? html : withFoldedQuotes(html)}</mh-mail></section>\n`,
    );
  }
}

/** A whole page with one message. */
export function* pageOf(root: Part, whereabouts: Whereabouts, writer: PageWriter): Generator<string> {
  yield pageStart(fieldText(root, 'subject') || 'Mail');
  yield* writer.message(root, whereabouts);
  yield PAGE_END;
}

/** How the message would be named on a command line. */
export function citationOf({ label, number, mailbox }: StoredMessage): string {
  return mailbox.folder ? `+${mailbox.name} ${number}` : label;
}

/** A page is always UTF-8. */
export function* asBytes(pieces: Iterable<string>): Generator<Buffer> {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHUNK_SIZE / 2 || /[\ud800-\udbff]/.test(piece.slice(-1))) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(text);
}

function* plainSection(part: Part, { quotes }: PageSettings): Generator<string> {
  const lines = linesOf(
    withoutCr(
      renderText(part, {
        ...UNWRAPPED,
        hidesQuotes: !quotes,
        guard: (text) => harmless(text.replaceAll('\r', '')),
      }),
    ),
  );
  yield '<section class="mh-text" dir="auto">';
  yield* withFoldedLines(lines, (line) =>
    escapeHtml(line).replace(LINK_OR_QUOTE, (text) =>
      text.startsWith('&gt;')
        ? `<span class="mh-quote">${text}</span>`
        : `<a href="${text}" target="_blank" rel="noopener noreferrer">${text}</a>`,
    ),
  );
  yield '</section>\n';
}

/** The pictures of one message, as its HTML refers to them. */
class Pictures {
  readonly used: Set<Part> = new Set();
  private readonly byAddress: Map<string, number> = new Map();
  private bytesLeft: number = MAX_PICTURE_BYTES;

  constructor(private readonly parts: Part[]) {
    for (const [index, part] of parts.entries())
      for (const address of addressesOf(part)) this.byAddress.set(address, index);
  }

  tokenFor(address: string): string | undefined {
    const index = this.byAddress.get(comparable(address));
    const part = this.parts[index ?? -1];
    if (
      !part ||
      isTextual(part) ||
      isMultipart(part) ||
      UNDRAWABLE.test(effectiveType(part)) ||
      !fitsInPage(part)
    )
      return undefined;
    this.bytesLeft -= part.end - part.start;
    if (this.bytesLeft < 0) return undefined;
    // One that its sender attached as a file is offered as a file too.
    if (!isMarkedAttachment(part)) this.used.add(part);
    return `data:mh-picture-${index}`;
  }

  *fill(text: string): Generator<string> {
    for (const [at, piece] of text.split(PICTURE_TOKEN).entries()) {
      const part = at % 2 === 1 ? this.parts[Number(piece)] : undefined;
      if (part) yield* dataUrl(part, DRAWABLE.test(effectiveType(part)) ? effectiveType(part) : 'image/png');
      else yield piece;
    }
  }
}

/** The parts of a message, without those of the messages forwarded in it. */
function ownParts(part: Part, isHolder: boolean): Part[] {
  if (part.enclosed && !isHolder) return [part];
  return [...(isHolder ? [] : [part]), ...part.children.flatMap((child) => ownParts(child, false))];
}

/** The link's type says only "bytes", so that no browser would show a file in place of saving it. */
function* fileItem(part: Part, isForPrint: boolean): Generator<string> {
  const name = escapeHtml(nameOf(part));
  const reason = absenceOf(part) ?? (part.referent && 'it is an external body');
  // Where a detached file lies is nothing for the reader of a PDF.
  const absence = isForPrint && reason?.includes('file:') ? 'it was detached from the message' : reason;
  const size = describeSize(decodedSize(part, 'exact'));
  if (isForPrint && !absence) {
    yield `<li>${name} <small>${size}</small></li>\n`;
    return;
  }
  if (absence ?? !fitsInPage(part)) {
    const state = absence ? `absent: ${absence}` : `${size}, too large for this page; "mh store" saves it`;
    yield `<li>${name} <small>${escapeHtml(state)}</small></li>\n`;
    return;
  }
  yield `<li><a download="${name}" href="`;
  yield* dataUrl(part, 'application/octet-stream');
  yield `">${name}</a> <small>${size}</small></li>\n`;
}

export function* dataUrl(part: Part, type: string): Generator<string> {
  yield `data:${type};base64,`;
  for (const lines of toBase64(decodedChunks(part, 'exact'), '\n'))
    yield lines.toString('latin1').replaceAll('\n', '');
}

export function nameOf(part: Part): string {
  return attachmentName(part) ?? `part${part.number && `-${part.number}`}${usualSuffix(part)}`;
}

export function canBeDrawn(part: Part): boolean {
  return DRAWABLE.test(effectiveType(part)) && fitsInPage(part);
}

function isDrawable(part: Part): boolean {
  return canBeDrawn(part) && !isEmbeddedPicture(part);
}

function fitsInPage(part: Part): boolean {
  return (
    absenceOf(part) === undefined &&
    (part.end - part.start <= MAX_EMBEDDED || decodedSize(part, 'exact') <= MAX_EMBEDDED)
  );
}

function note(text: string): string {
  return `<p class="mh-note">${escapeHtml(text)}</p>\n`;
}
