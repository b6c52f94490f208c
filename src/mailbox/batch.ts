import { Failure } from '../system/errors';
import { statOf } from '../system/files';
import { type Folder, isMessageFile, numberedFiles } from './folder';
import type { MailStore } from './mail-store';
import { type Message, openMailFile } from './message';
import { resolveMessages } from './message-names';
import { withoutPreamble } from './saved-file';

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
  const numbers = select(store, folder, names);
  const message = (number: number): Message => {
    const stem = String(number);
    return fileMessage(
      { number, stem, label: stem, place: folder.name, path: `${folder.path}/${stem}` },
      true,
    );
  };
  return { kind: 'folder', name: folder.name, numbers, folder, message };
}

function select(store: MailStore, folder: Folder, names: string[]): Uint32Array {
  // Listing a large folder takes longer than reading a message, and plain numbers do without it.
  if (names.every((name) => isMessageFile(name) && statOf(`${folder.path}/${name}`))) {
    return numberedFiles([...new Set(names)]);
  }
  const existing = folder.messageNumbers();
  if (existing.length === 0) throw new Failure(`no messages in ${folder.name}`);
  const sequences = folder.sequences();
  return resolveMessages(names, {
    numbers: existing,
    current: sequences.current(),
    sequence: (name) => sequences.members(name, existing),
    negation: store.profile.get('sequence-negation'),
    aliases: store.profile.dialect.messageNames,
  });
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
