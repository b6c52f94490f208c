import { Failure } from '../system/errors';
import { readText, statOf } from '../system/files/files';
import { join } from '../system/platform/paths';
import type { Profile } from './profile';

export interface FormFile {
  text: string;
  /** Undefined for a built-in form. */
  path: string | undefined;
  name: string;
}

const LAYOUT = ['leftadjust,compwidth=9,overflowoffset=5,overflowtext="***"'];
const DATE = 'Date:formatfield="%<(nodate{text})%{text}%|%(pretty{text})%>"';
const addresses = (...names: string[]): string[] =>
  names.map((name) => `${name}:formatfield="%(unquote(decode{text}))"`);

/** These give the same display as the files that nmh and mmh install. */
const NMH_HEADERS = [
  ...LAYOUT,
  'ignores=content-id,content-transfer-encoding,content-type,message-id,msgid,received',
  ...addresses('Resent-To', 'Resent-cc', 'Resent-From'),
  DATE,
  ...addresses('To', 'cc', 'From'),
  'Subject:decode',
  ':',
  'extras:nocomponent',
  ':',
];
const MMH_HEADERS = [
  ...LAYOUT,
  DATE,
  ...['From', 'To', 'Cc', 'Subject'].map((name) => `${name}:decode,rtrim`),
  ':',
];

const BUILT_IN = new Map<string, string[]>([
  ['mhl.headers', NMH_HEADERS],
  ['mhl.format', [':', ...NMH_HEADERS, 'body:nocomponent,noleftadjust,overflowoffset=0,overflowtext=']],
  [
    'mhl.brief',
    [
      'leftadjust,compwidth=9,nowrap',
      DATE,
      ...addresses('From', 'To', 'Cc', 'Bcc', 'Reply-To'),
      'Subject:decode',
      ':',
    ],
  ],
  ['mhl.null', []],
  ['mhshow.header', ['[ Message %{folder}%<(msg):%(msg)%> ]']],
  [
    'mhshow.marker',
    [
      '[ part %{part} - %{content-type} - \\',
      '%<{description}%{description}%?{cdispo-filename}%{cdispo-filename}%|%{ctype-name}%>\\',
      '  %(kilo(size))B %<(unseen)(suppressed)%> ]',
    ],
  ],
]);

export function builtInFormNames(): string[] {
  return [...BUILT_IN.keys()];
}

/** Looks for a form among the user's files, then the built-in ones, then the system's. */
export function findForm(name: string, profile: Profile): FormFile {
  const fromFile = (path: string): FormFile | undefined =>
    statOf(path) && { text: readText(path), path, name: path };
  const { dialect } = profile;
  const lines = !dialect.showsAllFields && name === 'mhl.headers' ? MMH_HEADERS : BUILT_IN.get(name);
  const form =
    fromFile(profile.userFile(name)) ??
    (lines && { text: lines.map((line) => `${line}\n`).join(''), path: undefined, name }) ??
    fromFile(join(dialect.systemDirectory, name)) ??
    fromFile(name);
  if (!form) throw new Failure(`unable to open format file ${name}: No such file or directory`);
  return form;
}
