// Any question about any mail has one answer, whichever way the pipeline takes to it.
import '../support/use-tiny-tuning';
import fc from 'fast-check';
import { JobThread } from '../../src/pipeline/jobs/job-thread';
import { zip } from '../support/archives';
import { holds } from '../support/engine';
import { Home, TINY } from '../support/home';
import { MAILBOXES, lettersOf, questionAbout } from '../support/letters';
import { mbox } from '../support/mail';
import { read } from '../support/pipeline';

const LETTERS = lettersOf(36, Number(process.env.MH_TEST_SEED ?? 1));
const inMailbox = (letters, name) => letters.filter(({ mailbox }) => mailbox === name);
const mailboxes = (letters) =>
  Object.fromEntries(
    MAILBOXES.map((name) => [`${name}.mbox`, mbox(...inMailbox(letters, name).map(({ raw }) => raw))]),
  );
const withoutPdf = LETTERS.map(({ file }) => !file?.isPdf);

/** Each writes the letters, and gives their path and the letters as they then are. */
const STORES = {
  mailboxes(home, letters) {
    for (const [name, content] of Object.entries(mailboxes(letters))) home.write(`out/d/${name}`, content);
    return ['d', letters];
  },
  zip: (home, letters) => [home.write('out/d.zip', zip(mailboxes(letters))) && 'd.zip', letters],
  Maildirs(home, letters) {
    for (const { mailbox, id, raw } of letters) home.write(`out/d/${mailbox}/cur/${id}`, raw);
    return ['d', letters];
  },
  'an MH folder'(home, letters) {
    letters.forEach(({ raw }, index) => home.write(`Mail/inbox/${index + 1}`, raw));
    const numbers = (isIn) => letters.flatMap((each, index) => (isIn(each.flags) ? index + 1 : [])).join(' ');
    home.write(
      'Mail/inbox/.mh_sequences',
      `unseen: ${numbers((flags) => !flags.includes('seen'))}\nreplied: ${numbers((flags) => flags.includes('answered'))}\nflagged: ${numbers((flags) => flags.includes('flagged'))}\n`,
    );
    const filed = (each) => ({
      ...each,
      mailbox: 'Inbox',
      flags: each.flags.filter((flag) => flag !== 'draft'),
    });
    return ['+inbox', letters.map(filed)];
  },
};
const JOBS = { jobs: { count: 2, script: `${TINY}/job.js` } };
const WAYS = {
  careful: [{ isCareful: true, index: false }],
  kernel: [{ index: false }],
  index: [{}],
  jobs: [{ index: false }, JOBS],
};

// Each reading of a PDF starts a thread, so only some questions are about those.
describe.each([
  ['mailboxes', 60, false],
  ['zip', 20, false],
  ['Maildirs', 25, false],
  ['an MH folder', 25, false],
  ['mailboxes', 8, true],
])('in %s, %i questions (with PDFs: %s)', (store, runs, hasPdfs) => {
  test.each(Object.keys(WAYS))('get the right answer by way of %s', async (way) => {
    const home = new Home();
    const [path, letters] = STORES[store](
      home,
      LETTERS.filter((_, index) => hasPdfs || withoutPdf[index]),
    );
    if (way === 'index') home.output(`mh index ${path}`);
    const [switches, helpers] = WAYS[way];
    const jobRuns = jest.spyOn(JobThread.prototype, 'run').mockClear();
    const tally = { matches: 0, others: 0, ruledOut: 0 };
    const property = fc.asyncProperty(fc.noBias(questionAbout(letters)), async (question) => {
      const { subjects, problems, totals } = await read(
        home,
        path,
        { ...question.choices, ...switches },
        helpers,
      );
      const wanted = letters.filter(question.holds).map(({ id }) => id);
      expect([(subjects.match(/n\d+x/g) ?? []).sort(), problems, totals.seen]).toEqual([
        wanted.sort(),
        [],
        letters.length,
      ]);
      tally.matches += wanted.length;
      tally.others += letters.length - wanted.length;
      tally.ruledOut += totals.ruledOut;
    });
    await holds(property, way === 'jobs' || hasPdfs ? runs : 3 * runs);
    expect(jobRuns.mock.calls.length > 0).toBe(way === 'jobs');
    expect([tally.matches > runs, tally.others > runs, tally.ruledOut > 0]).toEqual([
      true,
      true,
      way === 'index',
    ]);
  });
});
