// Which messages are wanted. One switch given twice means either, and different switches must all hold.
import { foldCase } from '../format/patterns';
import type { OpenMessage } from '../message/open-message';
import { addressesIn, describePerson, peopleIn } from '../mime/header/addresses';
import { timeOf } from '../mime/header/envelope';
import { fieldValues } from '../mime/header/header';
import { decodedValue } from '../mime/part';
import { Failure } from '../system/errors';
import type { FilterOptions } from './filter-switches';
import { startOfPeriod } from './period';
import { bodyHasAny } from './search';

export type Filter = (message: OpenMessage) => boolean;

/** What may stand in the middle of a word of an address field, and is gone once that has been parsed. */
const SPLITS_WORDS = /[\\("]|=\?/;
const ADDRESS_FIELDS = ['from', 'to', 'cc'];

/** A mistake in a switch is thrown here, before any mail is read. */
export function createFilter(options: FilterOptions & { prefer: string[] }): Filter {
  const { from, to, subject, field, search, after, before } = options;
  const phrases = search.map(foldCase);
  const tests = [
    from.map((text) => fieldTest(['from'], text)),
    to.map((text) => fieldTest(['to', 'cc'], text)),
    subject.map((text) => fieldTest(['subject'], text)),
    field.map(namedFieldTest),
    after.map((text) => timeTest(startOfPeriod(text, 'after'), Infinity)),
    before.map((text) => timeTest(-Infinity, startOfPeriod(text, 'before'))),
    // The body comes last, since it is not decoded for a message that its header rules out.
    phrases.length > 0 ? [(message: OpenMessage) => bodyHasAny(message, phrases, options.prefer)] : [],
  ].filter((choices) => choices.length > 0);
  return (message) => tests.every((choices) => choices.some((test) => test(message)));
}

function fieldTest(names: string[], text: string): Filter {
  const wanted = foldCase(text);
  const [firstWord = ''] = /[a-z\d]+/.exec(wanted) ?? [];
  return ({ heading: root }) =>
    names.some((name) => {
      let mayMatchOnceParsed = false;
      for (const value of fieldValues(root.header, name)) {
        const folded = foldCase(decodedValue(root, value));
        // The quotes around a name are not shown, so nobody types them.
        if (folded.includes(wanted) || (folded.includes('"') && folded.replaceAll('"', '').includes(wanted)))
          return true;
        mayMatchOnceParsed ||= folded.includes(firstWord) || SPLITS_WORDS.test(value);
      }
      return (
        mayMatchOnceParsed &&
        ADDRESS_FIELDS.includes(name) &&
        peopleIn(addressesIn(root, name)).some((person) => foldCase(describePerson(person)).includes(wanted))
      );
    });
}

function namedFieldTest(argument: string): Filter {
  const [, name, text = ''] = /^([!-9;-~]+):\s*(.*)$/s.exec(argument) ?? [];
  if (!name) throw new Failure(`-field takes NAME:TEXT, as in X-Gmail-Labels:tax, and not "${argument}"`);
  return fieldTest([name.toLowerCase()], text);
}

function timeTest(start: number, end: number): Filter {
  return ({ heading, message }) => {
    const time = timeOf(heading, message.deliveredAt);
    return time !== undefined && time >= start && time < end;
  };
}
