// A shortcut may change only the time.
import fc from 'fast-check';
import { OpenMessage } from '../../src/message/open-message';
import { memoryRange } from '../../src/mime/bytes/source';
import { rawHeaderOf } from '../../src/query/shortcut';
import { compileRawTest, compileTest } from '../../src/query/matcher';
import { Phrase } from '../../src/query/phrase';
import { SearchedMessage } from '../../src/query/searched-message';
import { ReadContext } from '../../src/sources/read-context';
import { holds } from '../support/engine';
import { disguisedMail } from '../support/disguises';

const WORD = 'potato';
const TERMS = [
  ...['anywhere', 'body', 'subject', 'from'].map((field) => ({
    kind: 'words',
    field,
    phrase: new Phrase(WORD),
  })),
  { kind: 'bodyText', text: WORD },
  { kind: 'fieldText', names: ['from', 'subject'], text: WORD },
];

function answers(raw, takesShortcuts) {
  const stored = { mailbox: {}, label: 'm', open: () => ({ range: memoryRange(raw) }) };
  const open = new OpenMessage(stored, new ReadContext({ onProblem: () => undefined }), { prefer: [] });
  return TERMS.map((term) => compileTest(term, takesShortcuts)(new SearchedMessage(open, [])));
}

test('no disguise of a word hides it from the shortcut', () => {
  const matches = TERMS.map(() => 0);
  holds(
    fc.property(disguisedMail(WORD), (raw) => {
      const careful = answers(raw, false);
      careful.forEach((answer, index) => (matches[index] += Number(answer === true)));
      expect(answers(raw, true)).toEqual(careful);
      const header = rawHeaderOf(memoryRange(raw));
      expect(
        TERMS.filter((term, index) => careful[index] && compileRawTest(term)?.(header) === false),
      ).toEqual([]);
    }),
    3000,
  );
  expect(Math.min(...matches)).toBeGreaterThan(20);
});
