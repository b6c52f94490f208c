import type { Operands } from '../commands/options';
import { quotedForShell } from '../format/shell';
import type { MailStore } from '../mh/mail-store';
import { namesMessages } from '../mh/message-names';
import { locate, looksLikePath } from '../sources/naming/location';
import { statOf } from '../system/files/files';
import { once } from '../system/memo';
import { workingDirectory } from '../system/platform/paths';
import { counted } from '../system/words';
import { report } from '../terminal/output';
import { STDERR, isTerminal } from '../terminal/terminal';
import { UsageError, type Words } from './grammar';

/** Tells paths from the names of messages. A message name or a sequence wins over a file of that name. */
export function sortOperands(
  store: MailStore,
  { folder, others }: Words,
  file: string | undefined,
): Operands {
  const readsFolder = file === undefined && !others.some(looksLikePath);
  const hasNoFolder = once(() => folder === undefined && !statOf(store.folder().path));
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
  // To MH, a dot is the current message.
  const isDotHere = (): boolean =>
    file === undefined && folder === undefined && (others.some(isPath) || hasNoFolder());
  for (const word of others)
    if (word === '.' && isDotHere()) operands.paths.push('./');
    else (isPath(word) ? operands.paths : operands.messages).push(word);
  return operands;
}

/** Speaks up where a word has been taken for the name of a message, and was probably meant otherwise. */
export function checkOperands(store: MailStore, { folder, messages, paths }: Operands): void {
  const stray =
    paths.length > 0
      ? messages.find((word) => !namesMessages(word, store.profile.dialect.messageNames))
      : undefined;
  if (stray !== undefined)
    throw new UsageError(
      `there is no file ${stray}; to find mail with that word, write -query ${quotedForShell(stray)}`,
      [],
      '',
    );
  if (
    messages.length === 0 ||
    folder !== undefined ||
    (paths.length === 0 && store.profile.exists && !isTerminal(STDERR))
  )
    return;
  // In the folder itself, the message and the file are the same.
  const files = messages.filter(
    (word) =>
      word !== '.' && statOf(word) && (paths.length > 0 || store.folder().path !== workingDirectory()),
  );
  if (files.length === 0) return;
  const others = files.length > 1 ? `, and so are ${counted(files.length - 1, 'other word')}` : '';
  report(`warning: ${files[0]} is taken to name a message${others}; for the file, write ./${files[0]}`);
}
