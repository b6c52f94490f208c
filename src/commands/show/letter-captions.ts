// On a terminal, mail from a path looks like a letter: a rule, the header, the text, and then the files.
import { quotedForShell } from '../../format/shell';
import { labelOf } from '../../message/record';
import { type Part, fieldText, fileNameOf, isForwarded, isTextual, mediaType } from '../../mime/part';
import { decodedSize } from '../../mime/part-content';
import { isFile } from '../../mime/selection/select-parts';
import { absenceOf } from '../../mime/stubs';
import type { StoredMessage } from '../../sources/stored-message';
import { describeSize } from '../../system/words';
import { localeCharset } from '../../terminal/locale';
import { padEnd, textWidth } from '../../text/columns';
import type { Screen } from '../screen';
import type { Captions } from './captions';

/** Sizes stand in a column behind names of up to this width. */
const NAME_COLUMN = 40;
const MAX_RULE = 100;

/** What has come so far of one message, which may be a forwarded one. */
interface Letter {
  hasText: boolean;
  files: { name: string; size: string; reasons: string[] }[];
}

export class LetterCaptions implements Captions {
  readonly isLetter: boolean = true;
  private readonly letters: Letter[] = [];
  private isFirstMessage: boolean = true;

  constructor(
    private readonly screen: Screen,
    private readonly options: { header: boolean },
  ) {}

  announceMessage(message: StoredMessage): void {
    const { screen } = this;
    const isAlone = message.mailbox.kind === 'file' && !message.mailbox.isOneOfMany;
    if (!this.isFirstMessage) screen.write('\n');
    this.isFirstMessage = false;
    if (!this.options.header || isAlone) return;
    const label = quotedForShell(screen.guardLine(labelOf(message)));
    screen.write(
      `${screen.palette.heading(this.rule(label, localeCharset() === 'UTF-8' ? '\u2501' : '='))}\n`,
    );
  }

  announcePart(_: number | undefined, part: Part): void {
    const letter = this.letters.at(-1);
    if (letter?.hasText) this.screen.write('\n');
    if (letter) letter.hasText = true;
    if (isForwarded(part) || part.enclosed) this.writeTitle('Forwarded message');
    else if (isFile(part)) this.writeTitle(`${this.nameOf(part)}, ${sizeOf(part)}`);
  }

  nameHiddenPart(_: number | undefined, part: Part, reasons: string[] = []): void {
    // What is in an opened winmail.dat, or the like, is shown or named by itself.
    const isCoveredElsewhere = part.children.length > 0 || part.repeats !== undefined;
    if (isCoveredElsewhere && !isFile(part)) return;
    this.letters.at(-1)?.files.push({ name: this.nameOf(part), size: sizeOf(part), reasons });
  }

  async aroundParts(showParts: () => Promise<void>): Promise<void> {
    const letter: Letter = { hasText: false, files: [] };
    this.letters.push(letter);
    try {
      await showParts();
    } finally {
      this.letters.pop();
      this.listFiles(letter);
    }
    if (this.letters.length > 0) this.writeTitle('End of the forwarded message');
  }

  private listFiles({ hasText, files }: Letter): void {
    if (files.length === 0) return;
    const { screen } = this;
    const width = Math.min(NAME_COLUMN, Math.max(...files.map(({ name }) => textWidth(name))));
    screen.write(`${hasText ? '\n' : ''}${screen.palette.fieldName('Files:')}\n`);
    for (const { name, size, reasons } of files) {
      screen.write(`  ${screen.palette.marker(padEnd(name, width))}  ${size}\n`);
      for (const reason of reasons) screen.write(`    ${screen.guardLine(reason)}\n`);
    }
  }

  private nameOf(part: Part): string {
    const content = part.referent ?? part;
    const kind = isTextual(content) ? 'text' : mediaType(content);
    const name = fileNameOf(content) ?? `${fieldText(part, 'content-description') || 'unnamed'} (${kind})`;
    return this.screen.guardLine(name);
  }

  private writeTitle(title: string): void {
    const line = this.rule(title, localeCharset() === 'UTF-8' ? '\u2500' : '-');
    this.screen.write(`${this.screen.palette.marker(line)}\n`);
  }

  private rule(title: string, stroke: string): string {
    const start = `${stroke.repeat(2)} ${title} `;
    const width = Math.min(this.screen.columns, MAX_RULE);
    return (start + stroke.repeat(Math.max(0, width - textWidth(start)))).trimEnd();
  }
}

function sizeOf(part: Part): string {
  if (absenceOf(part) !== undefined) return 'absent';
  if (part.referent) return 'kept elsewhere';
  // Damage is found while the part is decoded.
  const size = describeSize(decodedSize(part, 'exact'));
  return part.damage === undefined ? size : `${size}, damaged`;
}
