import { noise, zip } from '../support/archives';
import { pdf, withFiles } from '../support/documents';
import { Home, found } from '../support/home';
import { attachment, forwarded, mbox, mixed, text } from '../support/mail';

const named = (subject, message) => message.replace('hello', subject);
const mail = () =>
  new Home().write(
    'm',
    mbox(
      named('a', withFiles(['1.pdf', pdf('Service of the boiler')], ['terms.pdf', pdf('Terms of service')])),
      named('b', mixed(text('the boiler\n'), attachment('2.pdf', pdf('A new fence')))),
      named(
        'c',
        mixed(
          text('see\n'),
          forwarded(
            withFiles(['3.zip', zip({ 'a.txt': 'old boiler' })]),
            'Content-Disposition: inline; filename=f.eml',
          ),
        ),
      ),
    ),
  );

test.each([
  ['boiler', ['1.pdf', '3.zip', 'f.eml']],
  ["boiler -name '*.pdf' -sort size", ['1.pdf']],
  ["'service -terms'", ['1.pdf']],
  ['fence -containing \'"of service"\'', ['2.pdf', 'terms.pdf']],
  ['service -query boiler', ['1.pdf', 'terms.pdf']],
])('store -containing %s', (switches, names) => {
  for (const command of ['mh', 'tiny', 'mh index ../m >/dev/null; mh']) {
    const home = mail();
    home.output(`${command} store ../m -noverbose -containing ${switches}`);
    expect(Object.keys(home.files())).toEqual(names);
  }
});

test('the words must be in one file', () => {
  expect(mail().subjects("../m -containing 'boiler terms'").stderr).toBe('mh list: no message matches\n');
});

test('list names only those files, with the words around the match', () => {
  const row = JSON.parse(mail().output('mh list -json ../m 1 -containing boiler'));
  expect(row).toMatchObject({
    excerpt: 'Service of the boiler',
    excerptFile: '1.pdf',
    parts: [{ parts: [{ filename: '1.pdf' }] }],
  });
});

test('with a form for whole messages it chooses those', () => {
  const home = mail();
  home.output('mh store ../m -containing fence -mbox -outfile new -noverbose');
  expect(home.subjects('new')).toEqual(found('b'));
});

test('only a file that could be chosen is named as unread', () => {
  const home = Home.withFile(withFiles(['a.pdf', pdf('boiler')], ['b.7z', noise(1, 99)]));
  expect(home.subjects('../m.eml -containing boiler').stderr).toContain('b.7z in message');
  expect(home.subjects("../m.eml -containing boiler -name '*.pdf'")).toEqual(found('hello'));
});

test('a field is refused', () => {
  expect(mail().subjects('../m -containing from:ann').stderr).toContain(
    "-containing takes only words and phrases, and 'from:ann' has a field",
  );
});
