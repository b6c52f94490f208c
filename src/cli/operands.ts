import type { Operands } from '../commands/options';
import type { MailStore } from '../mh/mail-store';
import { namesMessages } from '../mh/message-names';
import { locate, looksLikePath } from '../sources/location';

/** The arguments that are not switches, as they were written. */
export interface Words {
  /** With its `+` or `@`. */
  folder: string | undefined;
  others: string[];
}

/** Tells paths from the names of messages. A message name or a sequence wins over a file of that name. */
export function sortOperands(
  store: MailStore,
  { folder, others }: Words,
  file: string | undefined,
): Operands {
  const readsFolder = file === undefined && !others.some(looksLikePath);
  const isSequence = (word: string): boolean => {
    if (!readsFolder) return false;
    const negation = store.profile.get('sequence-negation') ?? '';
    const [name = ''] = word.split(/[:=]/, 1);
    const names = store.folder(folder).sequences().names();
    return names.includes(name) || (name.startsWith(negation) && names.includes(name.slice(negation.length)));
  };
  const isPath = (word: string): boolean =>
    looksLikePath(word) ||
    (!namesMessages(word, store.profile.dialect.messageNames) &&
      locate(word) !== undefined &&
      !isSequence(word));
  const operands: Operands = { folder, messages: [], paths: [] };
  for (const word of others) (isPath(word) ? operands.paths : operands.messages).push(word);
  return operands;
}
