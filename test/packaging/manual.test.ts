import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { spellingsOf } from '../../src/cli/grammar';
import { INDEX_SWITCHES, LIST_SWITCHES, SHOW_SWITCHES, STORE_SWITCHES } from '../../src/cli/switches';
import { ADDRESS_FUNCTIONS } from '../../src/format/mh-format/address-functions';
import { BASIC_FUNCTIONS } from '../../src/format/mh-format/basic-functions';
import { DATE_FUNCTIONS } from '../../src/format/mh-format/date-functions';
import { Home, ROOT, describeWith } from '../support/home';

const page = (name) =>
  readFileSync(`${ROOT}/man/${name}`, 'utf8').replaceAll('\\-', '-').replaceAll('\\(aq', "'");
const missingFrom = (name, words) => words.filter((word) => !page(name).includes(`\\fB${word}\\fR`));
const displays = (name) => Array.from(page(name).matchAll(/^\.nf\n([^]*?)^\.fi/gm), (match) => match[1]);

/** The sample files in the working directory, and the sample pieces in +inbox. */
function withSamples() {
  const home = Home.withInbox([]);
  cpSync(`${ROOT}/docs/sample`, home.out, { recursive: true });
  cpSync(`${ROOT}/docs/sample/pieces`, home.file('Mail/inbox'), { recursive: true });
  return home;
}

test.each([
  ['mhlist.1', LIST_SWITCHES],
  ['mhshow.1', SHOW_SWITCHES],
  ['mhstore.1', STORE_SWITCHES],
  ['mh-index.1', INDEX_SWITCHES],
])('%s or mh.1 describes every switch', (name, table) => {
  const tags = [name, 'mh.1'].flatMap((each) => page(each).match(/(?<=^\.TP\n).*/gm)).join();
  const switches = spellingsOf(table).map(({ word }) => `-${word}`);
  expect(switches.filter((word) => !tags.includes(`\\fB${word}\\fR`))).toEqual([]);
});

test('mh-mime-format.5 has every function', () => {
  expect(
    missingFrom(
      'mh-mime-format.5',
      Object.keys({ ...BASIC_FUNCTIONS, ...DATE_FUNCTIONS, ...ADDRESS_FUNCTIONS }),
    ),
  ).toEqual([]);
});

test.each(['mh.1', 'mhlist.1', 'mhshow.1', 'mhstore.1', 'mh-index.1'].flatMap(displays))(
  'the example %j runs',
  (example) => {
    const { stdout, stderr, status } = withSamples().run(example);
    expect({ status, isSilent: stdout + stderr === '' }).toEqual({ status: 0, isSilent: false });
  },
);

test('the example profile and forms work', () => {
  const [marker, form] = displays('mh-mime-format.5');
  const home = withSamples()
    .write('.mh_profile', displays('mh-mime-profile.5')[0])
    .write('Mail/m', marker)
    .write('Mail/f', form);
  expect(home.output('mh show planting.eml -form f -markform m')).toMatch(
    /^From: +Garden Club\n[^]*\n-- 2 image\/png, 98B, not shown\n$/,
  );
});

test("the README's transcript is what really happens", () => {
  const transcript = /```console\n([^]*?)```/.exec(readFileSync(`${ROOT}/README.md`, 'utf8'))[1];
  const home = new Home();
  cpSync(`${ROOT}/docs`, `${home.out}/docs`, { recursive: true });
  for (const step of transcript.split(/^\$ /m).slice(1)) {
    const command = step.slice(0, step.indexOf('\n'));
    expect(`${command}\n${home.output(`exec 2>&1; ${command}`)}`).toBe(step);
  }
});

describeWith('mandoc')('mandoc', () => {
  test.each(readdirSync(`${ROOT}/man`))('has no complaint about %s', (name) => {
    expect(new Home().output(`mandoc -Tlint -Wwarning '${ROOT}/man/${name}'`)).toBe('');
  });
});
