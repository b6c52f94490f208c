// -distinct: tells further copies of a message from messages that only look like it.
import { EVERY_FILE, readableCopyOf, readablePartsOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { descendants, isTextual } from '../mime/part';
import { attachmentName } from '../mime/selection/attachment-names';
import { everyBranch, selectParts } from '../mime/selection/select-parts';
import type { RunTotals } from '../sources/read-context';
import { KeyNumbers } from '../system/key-numbers';
import { addressesOfAll, digestOfPart, digestOfText, identityOfMessage } from './digests';
import type { Stage } from './open-each';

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

  /**
   * Returns false for a copy of a message that was added before. One format keeps the HTML beside the text and
   * another does not, so the HTML counts only where both have it. So do the recipients' addresses. Only the sender's
   * copy has a Bcc, which must not be lost.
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
    const recipients = addressesOfAll(open.root, ['to', 'cc']);
    const blindCopies = addressesOfAll(open.root, ['bcc']);
    const differences = [
      this.enter(key),
      pages.length > 0 && this.enterValue(`${key} html`, digestOfText(pages)),
      this.enterValue(`${key} to`, recipients),
      blindCopies !== undefined && this.enter(`${key} bcc ${recipients} ${blindCopies}`),
    ];
    return differences.includes(true);
  }

  /** Notes a value under a key. Returns whether the key has had values before, and never this one. */
  private enterValue(key: string, value: string | undefined): boolean {
    if (value === undefined) return false;
    const isFirst = this.enter(key);
    const isNewValue = this.enter(`${key} ${value}`);
    return isNewValue && !isFirst;
  }

  /** Notes a key. Returns whether it is new. */
  private enter(key: string): boolean {
    const known = this.keys.size;
    return this.keys.numberOf(key) === known;
  }
}
