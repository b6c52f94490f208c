import type { ReadContext } from '../sources/read-context';
import { counted } from '../system/words';

/** Says once what would be too much to say of each message. */
export function warnAtEnd(context: ReadContext): void {
  const { deleted, copies, unsearched } = context.totals;
  const was = (count: number): string => (count === 1 ? 'was' : 'were');
  if (deleted > 0)
    context.warn(
      'warning',
      `${counted(deleted, 'message')} that ${deleted === 1 ? 'is' : 'are'} marked as deleted, but still in the mailbox, ${was(deleted)} read too`,
    );
  const leftOut = `note: ${counted(copies, 'further copy', 'further copies')} ${was(copies)} left out`;
  if (copies > 0) context.report({ severity: 'warning', message: leftOut, isNote: true });
  if (unsearched.count === 0) return;
  const others = unsearched.count - unsearched.first.length;
  const things = counted(unsearched.count, 'message or document', 'messages or documents');
  context.warn(
    'warning',
    `${things} could not be searched in full, so the answer may be incomplete: ${unsearched.first.join('; ')}${others > 0 ? `; and ${others} more` : ''}`,
  );
}
