import type { ReadContext, RunTotals } from '../sources/read-context';
import { counted } from '../system/words';
import type { Choices } from './choices';

type Gaps = NonNullable<RunTotals['unsearched']['file']>;

/** What OCR would read. */
const SCAN = /scanned|only pictures|name its letters/;

/** Says once what would be too much to say of each message. */
export function warnAtEnd(context: ReadContext, choices: Pick<Choices, 'ocr' | 'unsearched'>): void {
  const { deleted, copies, unsearched } = context.totals;
  const { file, media, person, label } = unsearched;
  const was = (count: number): string => (count === 1 ? 'was' : 'were');
  const has = (count: number): string => `${counted(count, 'message')} ${count === 1 ? 'has' : 'have'}`;
  const warn = (text: string): void => context.warn('warning', text);
  const note = (text: string): void =>
    context.report({ severity: 'warning', message: `note: ${text}`, isNote: true });
  const examples = ({ count, first }: Gaps): string => {
    if (choices.unsearched) return '';
    const others = count > first.length ? `; and ${count - first.length} more, which -unsearched lists` : '';
    return `: ${first.map(({ sentence }) => sentence).join('; ')}${others}`;
  };
  if (deleted > 0)
    warn(
      `${counted(deleted, 'message')} that ${deleted === 1 ? 'is' : 'are'} marked as deleted, but still in the mailbox, ${was(deleted)} read too`,
    );
  if (copies > 0) note(`${counted(copies, 'further copy', 'further copies')} ${was(copies)} left out`);
  if (file)
    warn(
      `${counted(file.count, 'message or document', 'messages or documents')} could not be searched in full, so the answer may be incomplete${examples(file)}`,
    );
  if (person)
    warn(
      `${counted(person.count, 'name')} without an address may be the person asked for${examples(person)}. If a name is that person's, ask for it too, as in with:(ADDRESS OR "NAME")`,
    );
  if (label)
    warn(
      `${has(label.count)} no label from Gmail that tells ${label.first[0]?.name}, so the answer may be incomplete`,
    );
  const advice = choices.ocr ? '' : '; -ocr reads pictures and scans';
  if (media)
    note(
      `${counted(media.count, 'picture, sound or film', 'pictures, sounds or films')} ${was(media.count)} not searched${advice}`,
    );
  else if (advice && file?.first.some(({ sentence }) => SCAN.test(sentence)))
    note('-ocr reads pictures and scans');
}
