// -distinct: tells further copies of a message from messages that only look like it.
import { EVERY_FILE, readableCopyOf, readablePartsOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { identifiersIn } from '../message/record';
import { addressesIn, peopleIn } from '../mime/header/addresses';
import { timeOf } from '../mime/header/envelope';
import { type Part, descendants, fieldText, isTextual } from '../mime/part';
import { decodedChunks } from '../mime/part-content';
import { attachmentName } from '../mime/selection/attachment-names';
import { everyBranch, selectParts } from '../mime/selection/select-parts';
import { UNWRAPPED, renderText } from '../render/render';
import { linesOf } from '../render/text/lines';
import type { RunTotals } from '../sources/read-context';
import { KeyNumbers } from '../system/key-numbers';
import { crypto } from '../system/libraries';
import { NumberList } from '../system/number-list';
import { CHUNK_SIZE } from '../system/tuning';
import type { Stage } from './open-each';

/** Quoting in an mbox, line ends and wrapping are not the sender's doing. */
const TRANSPORT_MARKS = /^>+(?=From )|\s+/gm;
const NO_HTML = 0;

/** The stage that lets only the first copy of a message pass, and counts the others. */
export function withoutCopies(totals: RunTotals): Stage {
  const copies = new Copies();
  return (open) => {
    const isFirst = copies.add(open);
    if (!isFirst) totals.copies++;
    return isFirst;
  };
}

class Copies {
  private readonly keys: KeyNumbers = new KeyNumbers();
  /** For each key that is without the HTML, whether a message with it has had HTML. */
  private readonly hadHtml: NumberList = new NumberList(Int32Array);

  /**
   * Returns false for a copy of a message that was added before. One format keeps the HTML beside the text and
   * another does not, so the HTML counts only where both have it.
   */
  add(open: OpenMessage): boolean {
    const tree = readableCopyOf(open.root, [], 'deep');
    const shown = readablePartsOf(tree, []).filter(isTextual);
    const files = selectParts(tree, EVERY_FILE, everyBranch).filter(
      (part) => part.children.length === 0 && !shown.includes(part),
    );
    const key = JSON.stringify([
      identityOfMessage(open.root),
      digestOfText(shown),
      files.map(digestOfPart).sort(),
    ]);
    const pages = descendants(tree).filter((part) => part.subtype === 'html' && !files.includes(part));
    const plain = this.enter(key);
    const isNewPage = pages.length > 0 && this.enter(key + digestOfText(pages)).isNew;
    const isCopy = !plain.isNew && (!isNewPage || this.hadHtml.get(plain.number) === NO_HTML);
    if (pages.length > 0) this.hadHtml.set(plain.number, 1);
    return !isCopy;
  }

  private enter(key: string): { number: number; isNew: boolean } {
    const number = this.keys.numberOf(key);
    const isNew = number === this.hadHtml.length;
    if (isNew) this.hadHtml.push(NO_HTML);
    return { number, isNew };
  }
}

/** Without a Message-ID, the people and the date take its place. */
function identityOfMessage(root: Part): unknown[] {
  const subject = fieldText(root, 'subject')?.replace(/\s+/g, '') ?? '';
  const id = identifiersIn(root, 'message-id')[0] ?? fieldText(root, 'message-id');
  if (id) return [id, subject];
  const people = ['from', 'to', 'cc'].map((name) =>
    peopleIn(addressesIn(root, name)).map((each) => (each.address || each.name).toLowerCase()),
  );
  return [subject, timeOf(root), people];
}

function digestOfText(parts: Part[]): string {
  const hash = crypto().createHash('sha256');
  let text = '';
  for (const part of parts) {
    // Whole lines are needed, since a quotation mark counts or not by what follows it.
    for (const line of linesOf(renderText(part, UNWRAPPED))) {
      text += line;
      if (text.length < CHUNK_SIZE) continue;
      hash.update(text.replace(TRANSPORT_MARKS, ''));
      text = '';
    }
  }
  hash.update(text.replace(TRANSPORT_MARKS, ''));
  return hash.digest('base64');
}

/** A file that travels as lines has the line ends of its mailbox. */
function digestOfPart(part: Part): string {
  const hash = crypto().createHash('sha256');
  const isLines = isTextual(part) || (part.encoding !== 'base64' && part.encoding !== 'uuencode');
  for (const chunk of decodedChunks(part, 'exact'))
    hash.update(isLines ? Buffer.from(chunk.toString('latin1').replaceAll('\r', ''), 'latin1') : chunk);
  return `${attachmentName(part) ?? ''} ${hash.digest('base64')}`;
}
