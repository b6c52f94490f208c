// Which messages are wanted. One switch given twice means either, and different switches must all hold.
import { foldCase } from '../format/patterns';
import type { Range } from '../mime/bytes/source';
import { decodeField } from '../mime/header/encoded-words';
import { timeOf } from '../mime/header/envelope';
import { fieldValues } from '../mime/header/header';
import { type Part, charsetNear } from '../mime/part';
import type { StoredMessage } from '../sources/stored-message';
import { Failure } from '../system/errors';
import type { FilterOptions } from './filter-switches';
import { startOfPeriod } from './period';
import { bodyHasAny } from './search';

export interface Filter {
  /** Looks at the header alone, and decodes no body. */
  acceptsHeader(root: Part, message: StoredMessage): boolean;
  acceptsBody(message: Range): boolean;
}

type Test = (root: Part, message: StoredMessage) => boolean;

/** A mistake in a switch is thrown here, before any mail is read. */
export function createFilter(options: FilterOptions & { prefer: string[] }): Filter {
  const { from, to, subject, field, search, after, before } = options;
  const tests = [
    from.map((text) => fieldTest(['from'], text)),
    to.map((text) => fieldTest(['to', 'cc'], text)),
    subject.map((text) => fieldTest(['subject'], text)),
    field.map(namedFieldTest),
    after.map((text) => timeTest(startOfPeriod(text, 'after'), Infinity)),
    before.map((text) => timeTest(-Infinity, startOfPeriod(text, 'before'))),
  ].filter((choices) => choices.length > 0);
  const phrases = search.map(foldCase);
  return {
    acceptsHeader: (root, message) => tests.every((choices) => choices.some((test) => test(root, message))),
    acceptsBody: (message) => phrases.length === 0 || bodyHasAny(message, phrases, options.prefer),
  };
}

function fieldTest(names: string[], text: string): Test {
  const wanted = foldCase(text);
  return (root) =>
    names.some((name) => {
      for (const value of fieldValues(root.header, name)) {
        const folded = foldCase(decodeField(value, charsetNear(root, value)));
        // The quotes around a name are not shown, so nobody types them.
        if (folded.includes(wanted) || (folded.includes('"') && folded.replaceAll('"', '').includes(wanted)))
          return true;
      }
      return false;
    });
}

function namedFieldTest(argument: string): Test {
  const [, name, text = ''] = /^([!-9;-~]+):\s*(.*)$/s.exec(argument) ?? [];
  if (!name) throw new Failure(`-field takes NAME:TEXT, as in X-Gmail-Labels:tax, and not "${argument}"`);
  return fieldTest([name.toLowerCase()], text);
}

function timeTest(start: number, end: number): Test {
  return (root, message) => {
    const time = timeOf(root, message.deliveredAt);
    return time !== undefined && time >= start && time < end;
  };
}
