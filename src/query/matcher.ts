// The one matcher: it turns a query into a test of messages.
import { foldCase } from '../format/patterns';
import { flagsOf, kindOf, mailboxesOf } from '../message/filing';
import type { Person } from '../mime/header/address-types';
import type { Part } from '../mime/part';
import { timeOfMessage } from '../sources/message-time';
import { bodyTextTest, fieldTextTest, keyOfLiteral } from './literal-text';
import { Phrase } from './phrase';
import { type PeopleField, type Query, type Term, type WordField, readsContent, termsOf } from './query';
import { type Answer, type SearchedMessage, type Test, everyoneIn, subjectsOf } from './searched-message';
import { Shortcut } from './shortcut';
import { foldWords } from './words';

const PEOPLE_FIELDS: Record<PeopleField, string[]> = {
  from: ['from'],
  to: ['to', 'cc', 'bcc'],
  cc: ['cc'],
  bcc: ['bcc'],
  with: ['from', 'to', 'cc', 'bcc'],
};
const WHOLE_ADDRESS = /^[^\s@*]+@[\w-]+(\.[\w-]+)+$/;

/** `takesShortcuts` changes only the time. */
export function compileTest(query: Query, takesShortcuts: boolean = true): Test {
  if (query.kind === 'not') {
    const test = compileTest(query.part, takesShortcuts);
    return (message) => {
      const answer = test(message);
      return answer === 'unknown' ? answer : !answer;
    };
  }
  if (!('parts' in query)) return termTest(query, takesShortcuts);
  // The header comes first, since the body is not decoded for a message that is settled by then.
  const cost = (part: Query): number => Number(termsOf(part).some(readsContent));
  const tests = query.parts
    .toSorted((a, b) => cost(a) - cost(b))
    .map((part) => compileTest(part, takesShortcuts));
  const settling = query.kind === 'or';
  if (tests.length === 1 && tests[0]) return tests[0];
  return (message) => {
    let result: Answer = !settling;
    for (const test of tests) {
      const answer = test(message);
      if (answer === settling) return answer;
      if (answer === 'unknown') result = answer;
    }
    return result;
  };
}

/** Says whether a message may match, by its header as it stands. Undefined for a query that no header can rule out. */
export function compileRawTest(query: Query): ((header: string) => boolean) | undefined {
  if (query.kind === 'fieldText') return new Shortcut(keyOfLiteral(query.text)).rawFieldTest(query.names);
  if (query.kind === 'words' && !readsContent(query))
    return new Shortcut(query.phrase.key).rawFieldTest(
      query.field === 'subject' ? ['subject'] : PEOPLE_FIELDS[query.field as PeopleField],
    );
  if (!('parts' in query)) return undefined;
  const tests = query.parts.flatMap((part) => compileRawTest(part) ?? []);
  if (tests.length === 0 || (query.kind === 'or' && tests.length < query.parts.length)) return undefined;
  if (tests.length === 1) return tests[0];
  return query.kind === 'or'
    ? (header) => tests.some((test) => test(header))
    : (header) => tests.every((test) => test(header));
}

function termTest(term: Term, takesShortcuts: boolean): Test {
  switch (term.kind) {
    case 'words':
      return wordsTest(term.field, term.phrase, new Shortcut(takesShortcuts ? term.phrase.key : ''));
    case 'fieldText':
      return fieldTextTest(term.names, term.text, takesShortcuts);
    case 'bodyText':
      return bodyTextTest(term.text, takesShortcuts);
    case 'time':
      return ({ open }) => isWithin(timeOfMessage(open.heading, open.message) ?? NaN, term);
    case 'size':
      return ({ open }) => isWithin(open.size, term);
    case 'mailbox':
      return mailboxTest(term.name);
    case 'flag':
      return ({ open }) => flagsOf(open).includes(term.flag);
    case 'itemKind':
      return ({ open }) => kindOf(open) === term.itemKind;
    case 'attachment':
      return (message) => message.hasFiles;
  }
}

function isWithin(value: number, { least, limit }: { least: number; limit: number }): boolean {
  return value >= least && value < limit;
}

/** Any run of whole names counts, so that in:spam finds [Gmail]/Spam. Gmail writes a label's blanks as hyphens. */
function mailboxTest(written: string): Test {
  const comparable = (name: string): string =>
    `/${foldCase(name)
      .replace(/^\/|\/$/g, '')
      .replaceAll('-', ' ')}/`;
  const wanted = comparable(written);
  const isAtTop = written.startsWith('/');
  return ({ open }) =>
    mailboxesOf(open).some((name) =>
      isAtTop ? comparable(name).startsWith(wanted) : comparable(name).includes(wanted),
    );
}

function wordsTest(field: WordField, phrase: Phrase, shortcut: Shortcut): Test {
  const isPerson = personTest(phrase);
  const inPeople = (heading: Part, names: string[]): boolean =>
    names.some((name) => shortcut.mayBeInField(heading, name) && everyoneIn(heading, name).some(isPerson));
  const inSubject = (heading: Part): boolean =>
    shortcut.mayBeInField(heading, 'subject') && subjectsOf(heading).some((text) => phrase.isIn(text));
  const inNames = (message: SearchedMessage): boolean => message.fileNames.some((name) => phrase.isIn(name));
  const inBody = (message: SearchedMessage): boolean => message.bodies.some((body) => body.has(phrase));
  switch (field) {
    case 'subject':
      return ({ open }) => inSubject(open.heading);
    case 'filename':
      return (message) => inNames(message) || message.unknownIfSealed;
    case 'body':
      return (message) =>
        shortcut.mayBeInText(message.open.root) && (inBody(message) || message.unknownIfSealed);
    case 'anywhere':
      return (message) => {
        const { root } = message.open;
        if (!shortcut.mayBeAnywhere(root)) return false;
        if (message.headings.some((heading) => inSubject(heading) || inPeople(heading, PEOPLE_FIELDS.with)))
          return true;
        if (inNames(message) || (shortcut.mayBeInText(root) && inBody(message))) return true;
        return message.documents.some((document) => document.has(phrase)) || message.unknownIfAnyIsUnread;
      };
    default:
      return ({ open }) => inPeople(open.heading, PEOPLE_FIELDS[field]);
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
