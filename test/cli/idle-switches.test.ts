import { Home } from '../support/home';
import { REPORT } from '../support/mail';

test.each([
  ['store -mbox -maxsize 100k', '-maxsize takes nothing out of a whole message'],
  ['store -eml -bates A1', '-bates has no effect without -pdf'],
  ['store -maildir -split 1M', '-split has no effect without -mbox'],
  ['store -mbox -noquotes', '-noquotes has no effect without -html, -pdf or -markdown'],
  ['store -eml -utf8', '-utf8 has no effect on whole messages'],
  ['list -noquotes', '-noquotes has no effect without -body'],
  ['show -html -width 40', '-width has no effect on a page'],
])('%s gets a warning', (command, warning) => {
  expect(Home.withFile(REPORT).run(`mh ${command} ../m.eml`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(`: warning: ${warning}`),
  });
});

test('a switch from the profile gets none, nor does one that has an effect', () => {
  const home = Home.withFile(REPORT).write('.mh_profile', 'Path: Mail\nmhstore: -utf8 -noquotes\n');
  expect(home.run('mh store -mbox ../m.eml -detach d -maxsize 100k -noverbose').stderr).toBe('');
});

test('a text that is too long for a cell of Excel gets a warning', () => {
  expect(
    Home.withFile(`Subject: a\n\n${'word\n'.repeat(7000)}`).run('mh list -csv -body ../m.eml').stderr,
  ).toMatch(/longer than a cell/);
});
