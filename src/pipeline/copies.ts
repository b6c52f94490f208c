// -distinct: tells further copies of a message from messages that only look like it.
import { EVERY_FILE, readableCopyOf, readablePartsOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { descendants, isTextual } from '../mime/part';
import { attachmentName } from '../mime/selection/attachment-names';
import { everyBranch, selectParts } from '../mime/selection/select-parts';
import type { RunTotals } from '../sources/read-context';
import { KeyNumbers } from '../system/key-numbers';
import { NumberList } from '../system/number-list';
import { digestOfPart, digestOfText, identityOfMessage } from './digests';
import type { Stage } from './open-each';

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
      files.map((part) => `${attachmentName(part) ?? ''} ${digestOfPart(part)}`).sort(),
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
