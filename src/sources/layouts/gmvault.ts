// gmvault keeps db/YYYY-MM/ID.eml.gz, and beside it ID.meta with IMAP's labels and flags (gmvault_db.py).
import { Failure } from '../../system/errors';
import { gmailFiling, imapSystemName } from '../filing/gmail-names';
import { FLAGS, imapMarks } from '../filing/marks';
import type { FilingFacts } from '../stored-message';
import { type Directory, type Layout, SIDE_FILE } from './layout';
import { type SideFiles, asList, asText, asTime, objectWith, parseJson, perDirectory } from './side-files';

const CHAT_LABEL = 'gmvault-chats';
/** Mail that was deleted on the server is kept here. */
const BIN = 'bin';

export function gmvault(sideFiles: SideFiles): Layout {
  const idsOfMessages = perDirectory(async (directory: Directory) => {
    const names = (await directory.list()).map(({ name }) => name);
    return new Set(names.filter((name) => name.includes('.eml')).map(idOf));
  });
  return async (message) => {
    const { name, directory } = message;
    if (name.includes('.crypt'))
      throw new Failure('gmvault has encrypted it; "gmvault export" writes the backup out in clear');
    if (name.endsWith('.meta')) {
      if (!(await idsOfMessages(directory)).has(idOf(name)))
        throw new Failure('the message that it describes is missing from the backup');
      return SIDE_FILE;
    }
    await sideFiles.noteIfDoubled(message);
    const metaName = `${idOf(name)}.meta`;
    const file = await directory.find(metaName, true);
    if (!file) sideFiles.noteMissing(directory, metaName);
    const isInBin = directory.names.at(-1) === BIN;
    const facts = file && (await sideFiles.read(file, (bytes) => factsIn(bytes, isInBin)));
    return { facts: facts ?? { mailboxes: [] } };
  };
}

function idOf(name: string): string {
  return name.slice(0, name.indexOf('.'));
}

function factsIn(bytes: Buffer, isInBin: boolean): FilingFacts {
  const meta = objectWith('labels', parseJson(bytes));
  const { flags, keywords } = imapMarks(asList(meta.flags).map(asText));
  const labels = asList(meta.labels).map((label) => (label === CHAT_LABEL ? '\\Chat' : asText(label)));
  const filing = gmailFiling(isInBin ? ['\\Trash'] : labels, imapSystemName, flags.includes('seen'));
  return {
    ...filing,
    flags: FLAGS.filter((flag) => flags.includes(flag) || filing.flags.includes(flag)),
    keywords,
    arrivedAt: asTime(meta.internal_date),
  };
}
