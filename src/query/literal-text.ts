// -search, -from and their kin, which look for text as it stands, even in the middle of a word.
import { addressesIn, describePerson, peopleIn } from '../mime/header/addresses';
import { fieldValues } from '../mime/header/header';
import { decodedValue } from '../mime/part';
import { UNWRAPPED, renderText } from '../render/render';
import { foldCase } from '../text/patterns';
import { fieldCounts } from './people';
import type { Test } from './searched-message';
import { windowsOf } from './searched-text';
import { formsOf, withoutUnseen } from './words';

const CURLY_SINGLE = /[\u2018-\u201b\u02bc\u2032]/g;
const CURLY_DOUBLE = /[\u201c-\u201f\u2033]/g;
const ODD_HYPHEN = /[\u2010\u2011]/g;
/** A line may end anywhere in Thai, Japanese and Chinese. */
const BREAK_WITHOUT_SPACE =
  /(?<=[\u0e00-\u0eff\u3001-\u30ff\u3400-\u9fff\uff01-\uff9f]) (?=[\u0e00-\u0eff\u3001-\u30ff\u3400-\u9fff\uff01-\uff9f])/g;
const QUOTATION_MARKS = /^[ \t]{0,20}(?:[>|][ \t]{0,20})+/gm;
/** Someone who types one of these may mean a mark that show adds to HTML. */
const OUR_MARKS = /[\^_~[\]|]/;
const ADDRESS_FIELDS = ['from', 'sender', 'to', 'cc'];

/** Text as a reader would type it, in lower case. */
export function foldLiteral(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return foldCase(text);
  const typed = withoutUnseen(text)
    .replace(CURLY_SINGLE, "'")
    .replace(CURLY_DOUBLE, '"')
    .replace(ODD_HYPHEN, '-');
  return foldCase(typed).replace(BREAK_WITHOUT_SPACE, '');
}

/** Letters that stand inside one word of every match. */
export function keyOfLiteral(text: string): string {
  return (foldLiteral(text).match(/[a-z]+/g) ?? []).reduce(
    (longest, each) => (each.length > longest.length ? each : longest),
    '',
  );
}

export function fieldTextTest(names: string[], text: string): Test {
  const wanted = foldLiteral(text);
  const isIn = (value: string): boolean => {
    const folded = foldLiteral(value);
    // The quotes around a name are not shown, so nobody types them.
    return folded.includes(wanted) || folded.replaceAll('"', '').includes(wanted);
  };
  return ({ open: { heading } }) =>
    names.some((name) => {
      if (!fieldCounts(heading, name, names)) return false;
      for (const value of fieldValues(heading.header, name))
        if (isIn(decodedValue(heading, value))) return true;
      return (
        ADDRESS_FIELDS.includes(name) &&
        peopleIn(addressesIn(heading, name)).some((person) => isIn(describePerson(person)))
      );
    });
}

export function bodyTextTest(text: string): Test {
  const wanted = foldLiteral(text);
  const hasMarks = OUR_MARKS.test(text);
  const isIn = (window: string): boolean =>
    formsOf(window).some((form) =>
      [...new Set([form, form.replace(QUOTATION_MARKS, '')])].some((each) =>
        foldLiteral(each).includes(wanted),
      ),
    );
  return (message) => {
    const marked = hasMarks
      ? message.shownParts.map((part) => ({ pieces: () => renderText(part, UNWRAPPED) }))
      : [];
    for (const { pieces } of [...message.bodies, ...marked])
      for (const window of windowsOf(pieces())) if (isIn(window)) return true;
    return message.askOfBody();
  };
}
