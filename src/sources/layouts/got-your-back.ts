// Got Your Back keeps YEAR/MONTH/DAY/ID.eml, and the labels of all in the database msg-db.sqlite at the top (gyb.py).
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Failure, rethrowIfInternal } from '../../system/errors';
import { inTemporaryRoot } from '../../system/files/temporary';
import { join } from '../../system/platform/paths';
import { SqliteFile } from '../../system/sqlite';
import { gmailFiling, imapSystemName } from '../filing/gmail-names';
import { FLAGS, imapMarks } from '../filing/marks';
import type { FilingFacts } from '../stored-message';
import { fromImapName } from '../trees/names';
import { type Directory, type Layout, SIDE_FILE } from './layout';
import { type SideFiles, perDirectory } from './side-files';

const DATABASE = 'msg-db.sqlite';
/** The IDs that Gmail's API has for its own labels. The owner's labels are written by their names. */
const SYSTEM_LABEL =
  /^(INBOX|SENT|DRAFT|SPAM|TRASH|UNREAD|STARRED|IMPORTANT|CHAT|SNOOZED|CATEGORY_[A-Z]+|[A-Z]+_(STAR|BANG|CHECK|INFO|QUESTION|GUILLEMET))$/;
/** Gmail's number of the message, or up to version 5 IMAP's two. */
const USUAL_NAME = /^([\da-f]{12,16}|\d+-\d+)\.eml$/;
const TOP_OF_BACKUP = /^GYB-GMail-Backup-/i;

interface Row {
  /** In the local time of the machine that made the backup. */
  time: string;
  labels: string[];
  /** Only the databases up to version 5 have them. */
  flags: string[] | undefined;
}

/** By the path of the message's file from the top. */
type Rows = Map<string, Row>;

export function gotYourBack(sideFiles: SideFiles): Layout {
  const rowsAt = perDirectory(async (top: Directory): Promise<Rows | 'damaged' | undefined> => {
    const file = await top.find(DATABASE, true);
    if (file) return (await sideFiles.read(file, rowsIn)) ?? 'damaged';
    if (!TOP_OF_BACKUP.test(top.names.at(-1) ?? '')) return undefined;
    sideFiles.noteMissing(top, DATABASE);
    return 'damaged';
  });
  return async ({ name, directory, label, depth }) => {
    if (name === DATABASE) {
      const rows = depth < 0 ? undefined : await rowsAt(directory);
      if (rows instanceof Map) await nameLostFiles(rows, directory, sideFiles);
      return SIDE_FILE;
    }
    const top = directory.parent()?.parent()?.parent();
    // Other programs sort mail by day too, and for theirs no archive is searched.
    if (!top || !(USUAL_NAME.test(name) || (await top.find(DATABASE)))) return undefined;
    const rows = await rowsAt(top);
    if (!rows) return undefined;
    const row = rows === 'damaged' ? undefined : rows.get([...directory.names.slice(-3), name].join('/'));
    if (!row && rows !== 'damaged')
      sideFiles.warn(label, `${DATABASE} does not list it, so it is read without its folders and flags`);
    return { facts: row ? factsOf(row) : { mailboxes: [] } };
  };
}

async function nameLostFiles(rows: Rows, top: Directory, { context }: SideFiles): Promise<void> {
  const namesIn = perDirectory(async (day) => new Set((await day.list()).map(({ name }) => name)));
  for (const path of rows.keys()) {
    const names = path.split('/');
    const name = names.pop() ?? '';
    const day = names.reduce((directory, each) => directory.child(each), top);
    if (!(await namesIn(day)).has(name))
      context.fail(`${top.label}/${path}`, `${DATABASE} lists this message, but its file is missing`);
  }
}

function factsOf({ time, labels, flags }: Row): FilingFacts {
  const arrivedAt = Math.floor(new Date(time.replace(' ', 'T')).getTime() / 1000);
  const times = { arrivedAt: arrivedAt > 2 * 86_400 ? arrivedAt : undefined };
  const isFromImap =
    flags !== undefined && (flags.length > 0 || !labels.some((label) => SYSTEM_LABEL.test(label)));
  if (!isFromImap) return { ...gmailFiling(labels, (label) => SYSTEM_LABEL.exec(label)?.[0]), ...times };
  const marks = imapMarks(flags);
  const plain = labels.map((label) => fromImapName(label.replace(/^"(.*)"$/s, '$1')));
  const filing = gmailFiling(plain, imapSystemName, marks.flags.includes('seen'));
  const all = FLAGS.filter((flag) => marks.flags.includes(flag) || filing.flags.includes(flag));
  return { ...filing, ...marks, flags: all, ...times };
}

/** SQLite reads only from a file, and may write beside it. So it gets a copy. */
function rowsIn(bytes: Buffer): Rows {
  const directory = inTemporaryRoot((root) => mkdtempSync(join(root, 'mh-')));
  try {
    const path = join(directory, DATABASE);
    inTemporaryRoot(() => writeFileSync(path, bytes, { mode: 0o600 }));
    return rowsInDatabase(path);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

function rowsInDatabase(path: string): Rows {
  let database: SqliteFile | undefined;
  const select = (columns: string, table: string): string[][] =>
    database?.json<string[][]>(`SELECT json_group_array(json_array(${columns})) FROM file.${table}`) ?? [];
  const asText = (...columns: string[]): string =>
    columns.map((name) => `CAST(ifnull(${name}, '') AS TEXT)`).join();
  try {
    database = new SqliteFile(path);
    const tables = select(asText('name'), "sqlite_master WHERE type = 'table'").flat();
    if (!tables.includes('messages') || !tables.includes('labels')) throw new Failure('it lacks its tables');
    const hasFlags = tables.includes('flags');
    const rows: Rows = new Map();
    const byNumber = new Map<string, Row>();
    for (const [number = '', file = '', time = ''] of select(
      asText('message_num', 'message_filename', 'message_internaldate'),
      'messages',
    )) {
      const row = { time, labels: [], flags: hasFlags ? [] : undefined };
      rows.set(file.replaceAll('\\', '/'), row);
      byNumber.set(number, row);
    }
    for (const [number = '', label = ''] of select(asText('message_num', 'label'), 'labels'))
      byNumber.get(number)?.labels.push(label);
    if (hasFlags)
      for (const [number = '', flag = ''] of select(asText('message_num', 'flag'), 'flags'))
        byNumber.get(number)?.flags?.push(flag);
    return rows;
  } catch (error) {
    rethrowIfInternal(error);
    throw new Failure((error as Error).message);
  } finally {
    database?.close();
  }
}
