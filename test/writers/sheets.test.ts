import { createHash } from 'node:crypto';
import { Home, describeWith } from '../support/home';
import { attachment, mbox, multipart, text } from '../support/mail';
import { note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';

const MAIL = `From: "Lee, Ann" <ann@example.org>\nTo: a@x, b@x\nSubject: =SUM(1,2) "Grüße"\nDate: Mon, 2 Mar 2026 10:00:00 +0100\nMessage-ID: <1@x>\nStatus: RO\n${multipart('mixed', text(' -1\ntwo\n'), attachment('@a.pdf', 'PDF'))}`;
const home = () => new Home().write('out/Inbox.mbox', mbox(MAIL));
const PEOPLE = '2026-03-02 09:00:00,"Lee, Ann <ann@example.org>","a@x; b@x"';
const SUBJECT = `"'=SUM(1,2) ""Grüße"""`;

test('list -csv is RFC 4180 in UTF-8 with a mark, whatever the locale, and has no formulas', () => {
  expect(home().output('mh list -csv -body Inbox.mbox', { LC_ALL: 'C' })).toBe(
    `\ufefflabel,date,from,to,cc,bcc,subject,mailboxes,flags,files,size,messageId,text\r\nInbox.mbox:1,${PEOPLE},,,${SUBJECT},Inbox,seen,'@a.pdf,${Buffer.byteLength(MAIL)},<1@x>,"' -1\ntwo\n"\r\n`,
  );
});

test('store -csv is a manifest, and its JSON has the same', () => {
  const sha256 = createHash('sha256').update('PDF').digest('hex');
  const made = home();
  const sheet = `\ufeffpath,size,sha256,filename,label,date,from,to,subject,messageId,cc,bcc,mailboxes,flags,zone\r\nd/@a.pdf,3,${sha256},'@a.pdf,Inbox.mbox:1,${PEOPLE},${SUBJECT},<1@x>,,,Inbox,seen,UTC+00:00\r\n`;
  for (let run = 0; run < 2; run++)
    expect(made.output('mh store -attachments -csv -unique -directory d Inbox.mbox')).toBe(sheet);
  expect(JSON.parse(made.output('mh store -attachments -json Inbox.mbox'))).toMatchObject({
    sha256,
    label: 'Inbox.mbox:1',
    to: [{ address: 'a@x' }, { address: 'b@x' }],
  });
});

describeWith('soffice')('in LibreOffice', () => {
  test('dates are dates, and no cell is a formula', () => {
    const made = home();
    made.run(
      'mh list -csv -body Inbox.mbox > a.csv; soffice --headless --infilter=CSV:44,34,76,1,,0,false,true --convert-to fods a.csv',
    );
    const sheet = made.read('out/a.fods');
    expect([
      sheet.includes('office:date-value="2026-03-02T09:00:00"'),
      sheet.includes('table:formula'),
      sheet.includes('Grüße'),
    ]).toEqual([true, false, true]);
  }, 180_000);
});

test('a contact carries a vCard', () => {
  const contact = {
    ...note('Ann', {
      0x1a: 'IPM.Contact',
      0x3001: 'Ann Lee',
      0x3a06: 'Ann',
      0x3a11: 'Lee',
      0x3a16: 'Acme; Ltd',
      0x3a1c: '555',
      0x3a59: 'Köln',
    }),
    named: [[0x62004, 0x8083, 'ann@example.org']],
  };
  const made = new Home().write('c.msg', msg(contact));
  made.output('mh store -attachments -noverbose ../c.msg');
  expect(made.files()).toEqual({
    'Ann Lee.vcf':
      'BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Ann Lee\r\nN:Lee;Ann;;;\r\nORG:Acme\\; Ltd\r\nEMAIL;TYPE=INTERNET:ann@example.org\r\nTEL;TYPE=CELL:555\r\nADR;TYPE=HOME:;;;Köln;;;\r\nEND:VCARD\r\n',
  });
});
