// One small account, as each program backs it up. The forms are those in each program's own source.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import Database from 'libsql';
import { zip } from './archives';

/** The time of delivery, a day after the Date. */
export const DELIVERED = Date.UTC(2026, 2, 3, 10) / 1000;
export const letter = (name) =>
  `From: ann@example.org\nDate: 2 Mar 2026 10:00 +0000\nMessage-ID: <${name}@example.org>\nSubject: ${name}\n\nwords\n`;
const NUMBERS = { bill: 1n, plan: 2n, old: 3n };
export const gmailId = (name) => 1825000000000000000n + NUMBERS[name];
const under = (directory, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${directory}/${name}`, content]));
const forEach = (table, filesOf) =>
  Object.assign({}, ...Object.entries(table).map(([name, value]) => filesOf(name, value)));

export const protonId = (name) => `${Buffer.alloc(64, name).toString('base64url')}==`;
export const protonMetadata = (name, payload) => ({
  [`${protonId(name)}.metadata.json`]: JSON.stringify({
    Version: 1,
    Payload: {
      Subject: name,
      LabelIDs: ['0'],
      Flags: 1,
      Unread: 0,
      Time: DELIVERED,
      Attachments: null,
      ...payload,
    },
  }),
});
export const proton = () =>
  under('mail_20260304_120000', {
    'labels.json': JSON.stringify({
      Version: 1,
      Payload: [
        { ID: protonId('tax'), Path: 'Work/Tax', Type: 3 },
        { ID: '5', Path: 'All Mail', Type: 3 },
      ],
    }),
    ...forEach(
      {
        bill: { LabelIDs: ['5', protonId('tax')], Unread: 1 },
        plan: { LabelIDs: ['0', '5', '10'], Flags: 33 },
        old: { LabelIDs: ['5', '6'] },
      },
      (name, payload) => ({ ...protonMetadata(name, payload), [`${protonId(name)}.eml`]: letter(name) }),
    ),
  });

const VAULT_LABELS = { bill: '^UNREAD,Work/Tax', plan: '^INBOX,^OPENED,^STARRED,^IMPORTANT', old: '^OPENED' };
const vaultName = (name) => `${gmailId(name)}-69497506-4572-48b2-8318-0e9943d18493.mbox`;
const vaultZip = () =>
  zip({
    'case_ann@example.org_0.mbox': Object.keys(VAULT_LABELS)
      .map((name) => `From ${vaultName(name)}@xxx Tue Mar 03 22:00:00 2026\r\n${letter(name)}\r\n`)
      .join(''),
  });
export const vaultXml = () => ({
  'case-1.zip': vaultZip(),
  'case-metadata.xml': `<Root DataInterchangeType='Update'><Batch><Documents>${Object.entries(VAULT_LABELS)
    .map(
      ([name, labels]) =>
        `<Document><Tags><Tag TagName='Labels' TagValue='${labels}'/><Tag TagName='#DateReceived' TagValue='2026-03-03T03:00:00.389-07:00'/></Tags><Files><File><ExternalFile FileName='${vaultName(name)}'/></File></Files></Document>`,
    )
    .join('')}</Documents></Batch></Root>`,
});
export const vaultCsv = () => ({
  'case-1.zip': vaultZip(),
  'case-metadata.csv': `\ufeffRfc822MessageId,Account,Labels,DateReceived\r\n${Object.entries(VAULT_LABELS)
    .map(([name, labels]) => `${name}@example.org,ann@example.org,"${labels}",2026-03-03T10:00:00Z\r\n`)
    .join('')}`,
});

export const gybFile = (name) => `2026/3/3/${gmailId(name).toString(16)}.eml`;
/** With `flags`, it is a database of version 5. */
export function gotYourBack(
  labels = {
    bill: ['UNREAD', 'Work/Tax', 'CATEGORY_UPDATES'],
    plan: ['INBOX', 'STARRED', 'IMPORTANT'],
    old: [],
  },
  flags = undefined,
) {
  const directory = mkdtempSync(`${tmpdir()}/mh-test-`);
  const database = new Database(`${directory}/db`);
  database.exec(`CREATE TABLE messages (message_num INTEGER PRIMARY KEY, message_filename TEXT, message_internaldate TIMESTAMP);
    CREATE TABLE labels (message_num INTEGER, label TEXT); ${flags ? 'CREATE TABLE flags (message_num INTEGER, flag TEXT)' : ''}`);
  Object.keys(labels).forEach((name, number) => {
    database
      .prepare("INSERT INTO messages VALUES (?, ?, '2026-03-03 10:00:00')")
      .run([number, gybFile(name).replaceAll('/', '\\')]);
    for (const label of labels[name])
      database.prepare('INSERT INTO labels VALUES (?, ?)').run([number, label]);
    for (const flag of flags?.[name] ?? [])
      database.prepare('INSERT INTO flags VALUES (?, ?)').run([number, flag]);
  });
  database.close();
  const bytes = readFileSync(`${directory}/db`);
  rmSync(directory, { recursive: true });
  return { 'msg-db.sqlite': bytes, ...forEach(labels, (name) => ({ [gybFile(name)]: letter(name) })) };
}
export const oldGotYourBack = () =>
  gotYourBack(
    { bill: ['"Work/Tax"'], plan: ['"\\\\Inbox"', '\\Important'], old: [] },
    { plan: ['\\Seen', '\\Flagged'], old: ['\\Seen'] },
  );

export const gmvault = () =>
  under(
    'db/2026-03',
    forEach(
      {
        bill: [['Work/Tax'], []],
        plan: [['\\Inbox', '\\Starred', '\\Important'], ['\\Seen']],
        old: [[], ['\\Seen']],
      },
      (name, [labels, flags]) => ({
        [`${gmailId(name)}.eml.gz`]: gzipSync(letter(name)),
        [`${gmailId(name)}.meta`]: JSON.stringify({ labels, flags, internal_date: DELIVERED }),
      }),
    ),
  );

export const zimbra = () =>
  forEach(
    {
      'Work/Tax/0000000301-bill': { Path: '/Work/Tax/', unread: 1, FlagStr: 'ua' },
      'Inbox!1/0000000902-plan': { Path: '/Inbox/', unread: 0, FlagStr: 'fr' },
      'Other/message-903': { Path: '/Archive/', unread: 0, FlagStr: '' },
    },
    (path, meta) => ({
      [`${path}.eml.meta`]: JSON.stringify({ type: 5, date: DELIVERED, TagNames: '', ...meta }),
      [`${path}.eml`]: letter(/-([a-z]+)$/.exec(path)?.[1] ?? 'old'),
    }),
  );

export function imapFolder(folder, flags) {
  let box = '';
  const messages = Object.entries(flags).map(([name, own]) => {
    const entry = `From ann@example.org Tue Mar  3 10:00:00 2026\nReturn-Path: <>\n>${letter(name)}\n`;
    box += entry;
    return { uid: 1, offset: box.length - entry.length, length: entry.length, flags: own };
  });
  return under('ann_example.org', {
    [`${folder}.mbox`]: box,
    [`${folder}.imap`]: JSON.stringify({ version: 3, uid_validity: 7, messages }),
  });
}
export const imapBackup = () => ({
  ...imapFolder('Work/Tax', { bill: ['Recent'] }),
  ...imapFolder('INBOX', { plan: ['Answered', 'Flagged', 'Seen'] }),
  ...imapFolder('Archive', { old: ['Seen'] }),
});
