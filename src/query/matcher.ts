// The one matcher: it turns a query into a test of messages.
import { flagsOf, kindOf } from '../message/filing';
import type { Person } from '../mime/header/address-types';
import { fieldValues } from '../mime/header/header';
import { type Part, decodedValue } from '../mime/part';
import { timeOfMessage } from '../sources/filing/message-time';
import { gmailTest, mailboxTest } from './filing-tests';
import { bodyTextTest, fieldTextTest } from './literal-text';
import { WHOLE_ADDRESS, everyoneIn, fieldCounts, likelyLocalParts, localPartsOf } from './people';
import { Phrase } from './phrase';
import type { MayBeIn, Probes } from './probes';
import {
  PEOPLE_FIELDS,
  type Query,
  type Term,
  type WordField,
  addressAskedFor,
  readsContent,
  termsOf,
} from './query';
import { type Answer, PEOPLE_SHOWN, type SearchedMessage, type Test, subjectsOf } from './searched-message';
import { foldWords } from './words';

/** What the kernel has found out by the `probes` changes only the time. */
export function compileTest(query: Query, probes: Probes): Test {
  return combined(query, (term) => {
    const test = withBareNames(term, termTest(term, probes.placesTestFor(term)));
    return (message) => {
      const answer = probes.answerFor(term, message.failedProbes);
      return answer === 'unknown' ? test(message) : answer;
    };
  });
}

/** Joins the tests of a query's terms by its AND, OR and NOT. */
export function combined<Subject>(
  query: Query,
  testOf: (term: Term) => (subject: Subject) => Answer,
): (subject: Subject) => Answer {
  if (query.kind === 'not') {
    const test = combined(query.part, testOf);
    return (subject) => {
      const answer = test(subject);
      return answer === 'unknown' ? answer : !answer;
    };
  }
  if (!('parts' in query)) return testOf(query);
  // The header comes first, since the body is not decoded for a message that is settled by then.
  const cost = (part: Query): number => Number(termsOf(part).some(readsContent));
  const tests = query.parts.toSorted((a, b) => cost(a) - cost(b)).map((part) => combined(part, testOf));
  const settling = query.kind === 'or';
  if (tests.length === 1 && tests[0]) return tests[0];
  return (subject) => {
    let result: Answer = !settling;
    for (const test of tests) {
      const answer = test(subject);
      if (answer === settling) return answer;
      if (answer === 'unknown') result = answer;
    }
    return result;
  };
}

/** Where an address is asked for and a field has only a name that fits it, the answer is in doubt. */
function withBareNames(term: Term, test: Test): Test {
  const asked = addressAskedFor(term);
  if (!asked) return test;
  const { names, address } = asked;
  const wanted = localPartsOf(address);
  return (message) => {
    if (test(message)) return true;
    const { heading } = message.open;
    for (const field of names) {
      if (!fieldCounts(heading, field, names)) continue;
      const person = everyoneIn(heading, field).find((each) =>
        likelyLocalParts(each).some((part) => wanted.includes(part)),
      );
      if (person) return message.doubt('person', `has "${person.name}" without an address`, person.name);
    }
    return false;
  };
}

function termTest(term: Term, mayBeIn: MayBeIn): Test {
  switch (term.kind) {
    case 'words':
      return wordsTest(term.field, term.phrase, mayBeIn);
    case 'fieldText':
      return fieldTextTest(term.names, term.text);
    case 'bodyText':
      return bodyTextTest(term.text);
    case 'time':
      return ({ open }) => isWithin(timeOfMessage(open.heading, open.message) ?? NaN, term);
    case 'size':
      return ({ open }) => isWithin(open.size, term);
    case 'mailbox':
      return mailboxTest(term.name);
    case 'gmail':
      return gmailTest(term.label, term.written);
    case 'fieldWords':
      return fieldWordsTest(term.names, term.text);
    case 'flag':
      return ({ open }) => flagsOf(open).includes(term.flag);
    case 'itemKind':
      return ({ open }) => kindOf(open) === term.itemKind;
    case 'attachment':
    case 'inFile':
      return (message) => message.hasFiles;
  }
}

function isWithin(value: number, { least, limit }: { least: number; limit: number }): boolean {
  return value >= least && value < limit;
}

/** An address or a Message-ID must be there whole, and not as the end of a longer one. */
function fieldWordsTest(names: string[], text: string): Test {
  const phrase = new Phrase(text);
  const bare = foldWords(text).replace(/^<|>$/g, '');
  const isWhole =
    names.includes('message-id') || (names.includes('delivered-to') && WHOLE_ADDRESS.test(bare));
  const isIn = (value: string): boolean =>
    isWhole
      ? foldWords(value)
          .split(/[\s<>,]+/)
          .includes(bare)
      : phrase.isIn(value);
  return ({ open: { heading } }) =>
    names.some((name) =>
      [...fieldValues(heading.header, name)].some((raw) => isIn(decodedValue(heading, raw))),
    );
}

function wordsTest(field: WordField, phrase: Phrase, mayBeIn: MayBeIn): Test {
  const isPerson = personTest(phrase);
  const inField = (heading: Part, name: string): boolean => everyoneIn(heading, name).some(isPerson);
  const inHeading = (heading: Part): boolean =>
    inSubject(heading) || PEOPLE_SHOWN.some((name) => inField(heading, name));
  const inSubject = (heading: Part): boolean => subjectsOf(heading).some((text) => phrase.isIn(text));
  const inNames = (message: SearchedMessage): boolean => message.fileNames.some((name) => phrase.isIn(name));
  const inBody = (message: SearchedMessage): boolean => message.bodies.some((body) => body.has(phrase));
  switch (field) {
    case 'subject':
      return ({ open }) => inSubject(open.heading);
    case 'filename':
      return (message) => inNames(message) || message.askOfNames();
    case 'body':
      return (message) => inBody(message) || message.askOfBody();
    case 'anywhere':
      return (message) => {
        const headings = message.headings.slice(mayBeIn('header', message) ? 0 : 1);
        if (headings.some(inHeading) || message.descriptions.some((text) => phrase.isIn(text))) return true;
        if (inNames(message) || (mayBeIn('text', message) && inBody(message))) return true;
        return message.documents.some((document) => document.has(phrase)) || message.askOfFiles();
      };
    default:
      return ({ open: { heading } }) =>
        PEOPLE_FIELDS[field].some(
          (name) => inField(heading, name) && fieldCounts(heading, name, PEOPLE_FIELDS[field]),
        );
  }
}

/** The words may stand in any order within one name and address. A whole address is that one, and no longer one. */
function personTest({ written }: Phrase): (person: Person) => boolean {
  const pieces = written.split(/[\s<>,]+/).filter(Boolean);
  const tests = (pieces.length > 0 ? pieces : [written]).map((piece) => {
    const phrase = new Phrase(piece);
    const address = WHOLE_ADDRESS.test(piece) ? foldWords(piece) : undefined;
    return (person: Person): boolean =>
      phrase.isIn(person.name) ||
      (address ? foldWords(person.address) === address : phrase.isIn(person.address));
  });
  return (person) => tests.every((test) => test(person));
}
