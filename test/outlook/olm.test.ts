import { zip } from '../support/archives';
import { Home, lines } from '../support/home';
import { message } from '../support/mail';

// The elements are those of a real export by Outlook for Mac 2016.
const element = (name, content = '') => `<OPF${name} xml:space="preserve">${content}</OPF${name}>`;
const person = (name, address) =>
  `<emailAddress OPFContactEmailAddressAddress="${address}" OPFContactEmailAddressName="${name}"></emailAddress>`;
const file = (name, type, url) =>
  `<messageAttachment OPFAttachmentContentType="${type}" OPFAttachmentName="${name}" OPFAttachmentURL="${url}"></messageAttachment>`;
const email = (subject, ...more) =>
  `<emails xml:space="preserve" elementCount="1"><email>${[
    element('MessageCopySubject', subject),
    element('MessageCopyFromAddresses', person('Ann Lee', 'ann@example.org')),
    element('MessageCopyToAddresses', person('Bo', 'bo@example.org')),
    element('MessageCopySentTime', '2026-03-02T10:00:00'),
    element('MessageCopyMessageID', 'one@example.org'),
    element('MessageGetHasHTML', '1E0'),
    element('MessageCopyBody', '&lt;p&gt;Gr&#252;ße&#11;&lt;/p&gt;'),
    ...more,
  ].join('')}</email></emails>`;
const INBOX = 'Local/com.microsoft.__Messages/Inbox';
const FILES = `${INBOX}/com.microsoft.__Attachments`;
const holding = (members) =>
  new Home().write('out/x.olm', zip({ 'Categories.xml': '<categories/>', ...members }));
const records = (text) =>
  text
    .trim()
    .split('\n')
    .map((row) => JSON.parse(row));

test('messages come with their folders, flags, people and files', () => {
  const home = holding({
    [`${INBOX}/Bills/message_00000.xml`]: email('second', element('MessageCopyGetFlagStatus', '1E0')),
    [`${INBOX}/message_00000.xml`]: email(
      'first',
      element('MessageGetIsRead', '1E0'),
      element(
        'MessageCopyAttachmentList',
        file('a.pdf', 'application/pdf', `${FILES}/1_0000`) +
          file('b.eml', 'message/rfc822', `${FILES}/1_0001`),
      ),
    ),
    [`${FILES}/1_0000`]: 'PDF',
    [`${FILES}/1_0001`]: message('\ninner words\n'),
  });
  expect(records(home.output('mh list -json x.olm', { TZ: 'Asia/Tokyo' }))).toMatchObject([
    {
      label: 'x.olm/Inbox:1',
      subject: 'first',
      flags: ['seen'],
      mailboxes: ['Inbox'],
      date: '2026-03-02T10:00:00+00:00',
      messageId: '<one@example.org>',
      from: [{ name: 'Ann Lee', address: 'ann@example.org' }],
      to: [{ name: 'Bo', address: 'bo@example.org' }],
    },
    { label: 'x.olm/Inbox/Bills:1', subject: 'second', flags: ['flagged'], mailboxes: ['Inbox/Bills'] },
  ]);
  home.output('cat x.olm | mh store -attachments -noverbose -directory got -');
  expect(home.files('out/got')).toEqual({ 'a.pdf': 'PDF', 'b.eml': message('\ninner words\n') });
  expect(home.output('mh show x.olm/Inbox:1')).toMatch(/Grüße[^]*inner words/);
});

test('contacts, events, tasks and notes are items of their kinds', () => {
  const home = holding({
    'Local/Address Book/Contacts.xml': `<contacts><contact>${element('ContactCopyDisplayName', 'Ann')}${element('ContactCopyCellPhone', '555')}</contact></contacts>`,
    'Local/Calendar/Calendar.xml': `<appointments><appointment>${element('CalendarEventCopySummary', 'Talk')}${element('CalendarEventCopyStartTime', '2026-03-02T10:00:00')}</appointment></appointments>`,
    'Local/Notes/Notes.xml': `<notes><note>${element('NoteCopyTitle', 'Milk')}</note></notes>`,
    'Local/Tasks/Tasks.xml': `<tasks><task>${element('TaskCopyName', 'Dig')}</task></tasks>`,
  });
  const rows = records(home.output('mh list -json -body x.olm'));
  expect(rows.map(({ kind, subject }) => `${kind} ${subject}`)).toEqual([
    'contact Ann',
    'event Talk',
    'note Milk',
    'task Dig',
  ]);
  expect(rows[0].text).toBe(lines('Name:          Ann', 'Mobile:        555'));
  expect(rows[1].text).toContain('Mon, 02 Mar 2026 10:00');
});

test('a missing file, cut XML and a false count are named, and cost nothing else', () => {
  const home = holding({
    [`${INBOX}/message_00000.xml`]: email(
      'a',
      element('MessageCopyAttachmentList', file('a.pdf', 'application/pdf', 'nowhere')),
    ),
    [`${INBOX}/message_00001.xml`]: email('b').slice(0, -60),
    [`${INBOX}/message_00002.xml`]: email('c').replace('elementCount="1"', 'elementCount="2"'),
  });
  const { subjects, stderr, status } = home.subjects('x.olm');
  expect([subjects, status]).toEqual(['a b c', 1]);
  expect(stderr).toMatch(
    /00001.xml: its XML is damaged.*\n.*00002.xml: it is damaged: it counts 2 items, but has only 1\n$/,
  );
  expect(home.run('mh store -attachments x.olm/Inbox:1').stderr).toContain('a.pdf is absent');
});

test('an item outside Accounts/ and Local/ is an error', () => {
  const home = new Home().write(
    'x.olm',
    zip({
      'Categories.xml': '<c/>',
      'Local/com.microsoft.__Messages/Inbox/message_1.xml': email('a'),
      'Other/message_2.xml': email('b'),
    }),
  );
  expect(home.subjects('../x.olm')).toEqual({
    subjects: 'a',
    stderr:
      'mh list: ../x.olm/Other/message_2.xml: it lies outside Accounts/ and Local/, and so was not read\n',
    status: 1,
  });
});
