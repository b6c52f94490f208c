// Lets the kernel show the messages that are one text, where all that `mh show` prints of them is built in.
import { compressed } from '../../format/mh-format/machine';
import type { KernelLayout } from '../../kernel/orders';
import type { UserSettings } from '../../mh/user-settings';
import { type Part, mediaType } from '../../mime/part';
import { criteriaOf } from '../../mime/selection/criteria';
import { narrowsParts } from '../../mime/selection/select-parts';
import { convertedSize, renderText } from '../../render/render';
import { localeCharset, sizeInLocale } from '../../terminal/locale';
import type { ShowOptions } from '../options';
import type { ShowContext } from './display';

const FORMS = ['mhl.headers', 'mhshow.header', 'mhshow.marker'];
const TEXT_VIEWER = /^mhshow-(show-text(\/plain|\/html)?$|charset-)/;
/** In fewer columns, even a date would be broken. */
const MIN_WIDTH = 60;

/** `capture` gives what its argument writes to the context's screen. */
export function kernelLayoutOf(
  settings: UserSettings,
  { options, screen, captions, headers }: ShowContext,
  capture: (write: () => void) => string,
): KernelLayout | undefined {
  if (!hasPlainSwitches(options) || screen.columns < MIN_WIDTH || localeCharset() !== 'UTF-8')
    return undefined;
  if (FORMS.some((name) => settings.form(name).path !== undefined)) return undefined;
  if ([...settings.profile.data.entries.keys()].some((name) => TEXT_VIEWER.test(name))) return undefined;
  const writeBody = (part: Part): void => {
    const size = mediaType(part) === 'text/plain' ? convertedSize(part, sizeInLocale) : undefined;
    captions.announcePart(undefined, part, size);
    for (const text of renderText(part, screen)) screen.write(text);
  };
  return {
    name: 'letter',
    width: screen.columns,
    headingOf: (mailbox) => `[ Message ${compressed(mailbox)}:`,
    fieldOf(heading) {
      // The form has the main fields, a blank line, the other fields, and another blank line.
      const text = headers.textOf('', heading);
      return text.startsWith('\n') ? text.slice(1, -1) : text.slice(0, -2);
    },
    bodyOf: (part) => capture(() => writeBody(part)),
  };
}

function hasPlainSwitches(options: ShowOptions): boolean {
  const { header, concat, quotes, check, documents, form, headerform, markform } = options;
  const hasOwnForm = (form ?? headerform ?? markform) !== undefined;
  const choosesParts = options.deep || narrowsParts(criteriaOf(options));
  return header && concat && quotes && !(check || documents || hasOwnForm || choosesParts);
}
