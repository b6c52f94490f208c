// The names that -as and -directory give, with their %{...} escapes.
import { lstatSync } from 'node:fs';
import { dateAt, formatIsoDate } from '../../dates/dates';
import { type Escapes, escapesIn, expandPath } from '../../format/escapes';
import { mailboxesOf } from '../../message/filing';
import { senderOf } from '../../mime/header/envelope';
import { type Part, fieldText } from '../../mime/part';
import { timeOfMessage } from '../../sources/filing/message-time';
import type { StoredMessage } from '../../sources/stored-message';
import { Failure } from '../../system/errors';
import { fitName, safeName, splitSuffix } from '../../system/files/file-names';
import { statOf } from '../../system/files/files';
import { join, resolve } from '../../system/platform/paths';
import { PLATFORM } from '../../system/platform/platform';

/** The message, and for -as the name that the file would have had. */
export interface TemplateInput {
  message: StoredMessage;
  root: Part;
  fileName?: string;
}

type Field = (input: TemplateInput) => string;

/** What -tidy stands for. A message's files lie in a directory that has the name of its page. The time keeps one day's replies apart. */
export const TIDY_TEMPLATES = {
  message: 'messages/%{year}/%{date} %{time} %{shortsubject}%{suffix}',
  file: 'files/%{year}/%{date} %{time} %{shortsubject}/%{name}',
};
/** Many programs on Windows open no path of more than 260 characters. */
const SHORT_SUBJECT_LENGTH = 60;

const timeField =
  (pick: (day: string, time: string) => string): Field =>
  ({ root, message }) => {
    const time = timeOfMessage(root, message);
    const [day = '', clock = ''] = time === undefined ? [] : formatIsoDate(dateAt(time, 'local')).split('T');
    return day ? pick(day, clock.slice(0, 8).replaceAll(':', '')) : 'undated';
  };

/** What `%{...}` may name about a message. */
export const MESSAGE_FIELDS: Record<string, Field> = {
  date: timeField((day) => day),
  time: timeField((_, time) => time),
  year: timeField((day) => day.slice(0, -6)),
  month: timeField((day) => day.slice(-5, -3)),
  day: timeField((day) => day.slice(-2)),
  from: ({ root }) => oneName(senderOf(root).address) || 'unknown',
  sender: ({ root }) => oneName(senderOf(root).name) || oneName(senderOf(root).address) || 'unknown',
  subject: ({ root }) => oneName(fieldText(root, 'subject') ?? '') || 'no subject',
  shortsubject: ({ root }) => shortened(oneName(fieldText(root, 'subject') ?? '')) || 'no subject',
  folder: ({ message }) => message.mailbox.trail.map((name) => oneName(name) || '_').join('/'),
  mailbox: ({ message, root }) =>
    (mailboxesOf({ message, heading: root })[0]?.split('/') ?? [])
      .map((name) => oneName(name) || '_')
      .join('/'),
};

/** What `%{...}` may name about a file. */
export const FILE_FIELDS: Record<string, Field> = {
  name: ({ fileName = '' }) => fileName,
  stem: ({ fileName = '' }) => splitSuffix(fileName)[0],
  suffix: ({ fileName = '' }) => splitSuffix(fileName)[1],
};

const ALL_FIELDS = { ...MESSAGE_FIELDS, ...FILE_FIELDS };
const TIME_FIELDS = ['date', 'time', 'year', 'month', 'day'];

/** Throws if the template has an escape that means nothing there. -directory leaves unknown letters as they are. */
export function checkTemplate(switchName: 'as' | 'directory' | 'detach', template: string): void {
  const names = Object.keys(switchName === 'as' ? ALL_FIELDS : MESSAGE_FIELDS);
  const letters = switchName === 'as' ? ['m', 'p', 'P', 't', 's'] : ['m'];
  const unknown = escapesIn(template).find(({ letter, name }) =>
    letter === '{' ? !names.includes(name) : switchName === 'as' && ![...letters, '%'].includes(letter),
  );
  const lacksPercent = (name: string): boolean => new RegExp(`(?<!%)\\{${name}\\}`).test(template);
  const bare = PLATFORM.hasWindowsShells && names.find(lacksPercent);
  if (bare)
    throw new Failure(`-${switchName} has {${bare}} without its %; in a batch file, write %%{${bare}}`);
  if (!unknown) return;
  const known = [...names.map((name) => `%{${name}}`), ...letters.map((letter) => `%${letter}`)];
  throw new Failure(`-${switchName} has the unknown escape ${unknown.text}; it takes ${known.join(' ')}`);
}

/** The directories that a template starts with, up to the first that has an escape. */
export function fixedStart(template: string): string {
  const pieces = template.split('/');
  const count = pieces.findIndex((piece) => escapesIn(piece).some(({ letter }) => letter !== '%'));
  return expandPath(
    count < 0
      ? template
      : pieces
          .slice(0, count)
          .map((piece) => `${piece}/`)
          .join(''),
    {},
  );
}

export interface Expansion {
  input: TemplateInput;
  /** The escapes of one letter. */
  letters: Escapes;
  /** What the template is relative to. */
  base: string;
  endsInFile: boolean;
  /** Makes a name fit for the file system. */
  adapt: (name: string) => string;
}

/**
 * Expands a template name by name, so that no value can make a path absolute, lead upwards, or be too long.
 * A name that comes out empty, as `%{folder}` may, is left out.
 */
export function expandTemplate(
  template: string,
  { input, letters, base, endsInFile, adapt }: Expansion,
): string {
  const escapes: Escapes = { ...letters, '{': (name) => ALL_FIELDS[name]?.(input) ?? '' };
  const pieces = template.split('/');
  const names: string[] = [];
  for (const [index, piece] of pieces.entries()) {
    const used = escapesIn(piece).filter(({ letter }) => letter === '{' || letter in letters);
    const isFile = endsInFile && index === pieces.length - 1;
    const text = expandPath(piece, escapes) || (isFile ? (input.fileName ?? '') : '');
    if (used.length === 0 && !isFile) {
      names.push(text);
      continue;
    }
    const isSenders = used.some(
      ({ letter, name }) => 'ts'.includes(letter) || (letter === '{' && !TIME_FIELDS.includes(name)),
    );
    const own = text
      .split('/')
      .filter(Boolean)
      .map((name) => adapt(/^\.\.?$/.test(name) ? '_' : fitName(name)));
    for (const [at, name] of own.entries())
      names.push(
        isFile && at === own.length - 1
          ? name
          : asDirectory(resolve(base, names.length > 0 ? `${names.join('/')}/` : ''), name, isSenders),
      );
  }
  return names.join('/');
}

/** With `-directory %m`, the directory for a.eml would be a.eml itself, and so becomes a.eml.d. */
function asDirectory(parent: string, name: string, isSenders: boolean): string {
  const path = join(parent, name);
  const stats = statOf(path);
  if (stats && isSenders && lstatSync(path).isSymbolicLink())
    throw new Failure(`will not follow the symbolic link ${path}, which the sender's text chose`);
  return stats?.isFile() ? asDirectory(parent, fitName(name, '', '.d'), isSenders) : name;
}

/** Unlike a file name, a subject has no path in it to be taken off. */
function oneName(text: string): string {
  return safeName(text.slice(0, 1024).replace(/[/\\]/g, '_').replace(/\s+/g, ' '));
}

/** It may name a directory, which on Windows cannot end in a dot. */
function shortened(name: string): string {
  return Array.from(name)
    .slice(0, SHORT_SUBJECT_LENGTH)
    .join('')
    .replace(/[. ]+$/, '');
}
