import type { Folder } from './folder';
import type { MailStore } from './mail-store';
import { type Message, openMailFile } from './message';
import { resolveMessages } from './message-names';
import { withoutPreamble } from './saved-file';
import { Failure } from '../system/errors';

/** The messages selected from one folder, mailbox or file. */
export interface Batch {
  kind: 'folder' | 'mailbox' | 'file';
  name: string;
  /** Ascending. A file on its own has the one number 0. */
  numbers: Uint32Array;
  folder?: Folder;
  message(number: number): Message;
  close?(): void;
}

/** The messages that `names` select in an MH folder. */
export function folderBatch(store: MailStore, folder: Folder, names: string[]): Batch {
  const existing = folder.messageNumbers();
  if (existing.length === 0) throw new Failure(`no messages in ${folder.name}`);
  const sequences = folder.sequences();
  const numbers = resolveMessages(names, {
    numbers: existing,
    current: sequences.current(),
    sequence: (name) => sequences.members(name, existing),
    negation: store.profile.get('sequence-negation'),
    aliases: store.profile.dialect.messageNames,
  });
  const message = (number: number): Message => {
    const stem = String(number);
    return fileMessage(
      { number, stem, label: stem, place: folder.name, path: `${folder.path}/${stem}` },
      true,
    );
  };
  return { kind: 'folder', name: folder.name, numbers, folder, message };
}

/** A message that has a file to itself. */
export function fileMessage(names: Omit<Message, 'open'>, mayLackHeader: boolean): Message {
  const { number, stem, label, place, path } = names;
  const open: Message['open'] = (scratch) => {
    const file = openMailFile(path, scratch);
    try {
      file.range = withoutPreamble(file.range, mayLackHeader);
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  };
  return { number, stem, label, place, path, open };
}
