import { homeDirectory, readText, statOf } from '../../system/files/files';
import { join } from '../../system/platform/paths';

/** An entry of RFC 1524. Its commands are templates in which a backslash has become `%%` or vanished. */
export interface MailcapEntry {
  type: string;
  command: string;
  test: string | undefined;
  suffix: string | undefined;
  needsTerminal: boolean;
  hasCopiousOutput: boolean;
}

/** The entries of `$MAILCAPS`, or of the standard files, in order. */
export function readMailcap(): MailcapEntry[] {
  const standard = [
    join(homeDirectory(), '.mailcap'),
    '/etc/mailcap',
    '/usr/etc/mailcap',
    '/usr/local/etc/mailcap',
  ];
  return (process.env.MAILCAPS?.split(':') ?? standard)
    .filter((path) => statOf(path)?.isFile())
    .flatMap((path) => readText(path).replaceAll('\\\n', '').split('\n'))
    .filter((line) => !/^\s*(#|$)/.test(line))
    .map(parseEntry)
    .filter((entry) => entry.command !== '' && entry.command !== 'false');
}

export function appliesTo({ type }: MailcapEntry, part: { type: string; subtype: string }): boolean {
  return [`${part.type}/${part.subtype}`, `${part.type}/*`, part.type, '*/*'].includes(type);
}

function parseEntry(line: string): MailcapEntry {
  const unquote = (text: string): string =>
    text.trim().replace(/\\(.)/g, (_, quoted: string) => (quoted === '%' ? '%%' : quoted));
  const [type = '', command = '', ...fields] = Array.from(
    `${line};`.matchAll(/((?:\\.|[^\\;])*);/g),
    (match) => unquote(match[1] ?? ''),
  );
  const named = (name: string): string | undefined =>
    fields.map((field) => new RegExp(`^${name}\\s*(?:=\\s*(.*)|$)`, 'i').exec(field)).find(Boolean)?.[1];
  const has = (name: string): boolean => fields.some((field) => field.toLowerCase() === name);
  return {
    type: type.toLowerCase(),
    command,
    test: named('test'),
    suffix: /%s([\w.-]+)$/.exec(named('nametemplate') ?? '')?.[1],
    needsTerminal: has('needsterminal'),
    hasCopiousOutput: has('copiousoutput'),
  };
}
