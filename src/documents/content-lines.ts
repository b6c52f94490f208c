// The values in a calendar (RFC 5545) or a card (RFC 6350, and vCard 2.1 before it), without their syntax.
import { copiesOf } from '../mime/bytes/source';
import { decodeText, isWide } from '../mime/charsets/charsets';
import type { Part } from '../mime/part';
import { decodedChunks } from '../mime/part-content';
import { renderHtml } from '../render/html/html';

const FOLD = /\r?\n[ \t]/g;
/** In vCard 2.1, a line of quoted-printable goes on after an equals sign. */
const QUOTED_LINE = /^[^:\n]*QUOTED-PRINTABLE[^:\n]*:(?:.*=\r?\n)*/gim;
const LINE = /^(?:[\w-]+\.)?([\w-]+)((?:;(?:"[^"]*"|[^":])*)?):(.*)$/s;
/** What only programs read. */
const TECHNICAL =
  /^(BEGIN|END|VERSION|PRODID|CALSCALE|METHOD|UID|DTSTAMP|CREATED|LAST-MODIFIED|SEQUENCE|REV|TRANSP|CLASS|PRIORITY|[RE]X?RULE|TZ\w+|ACTION|TRIGGER|X-(MICROSOFT|MS|MOZ|APPLE|LIC|ABUID)\b.*)$/i;
const NAME_PARAMETER = /;(?:CN|LABEL|(?:X-)?(?:APPLE-)?FILENAME)=(?:"([^"]*)"|([^;]*))/gi;
/** RFC 6868 */
const CARET = /\^([n^'])/g;
const CARETS: Partial<Record<string, string>> = { n: '\n', '^': '^', "'": '"' };
const BASE64 = /;(ENCODING=)?(B|BASE64)(;|$)/i;
const DATA_URL = /^data:[^,]*base64\\?,/i;

export function hasContentLines({ type, subtype }: Part): boolean {
  return type === 'text' && /^(x-)?(v?calendar|vcard|directory)$/.test(subtype);
}

/** `text` has a line for each value. `files` are its photos, sounds and attachments. */
export function valuesIn(part: Part): { text: string; files: Buffer[] } {
  const label = part.parameters.get('charset');
  const bytes = Buffer.concat([...copiesOf(decodedChunks(part, 'exact'))]);
  const isDecoded = isWide(label);
  // A line may be folded in the middle of a character, so the bytes are unfolded first.
  const raw = (isDecoded ? Buffer.from(decodeText(bytes, label, undefined)) : bytes).toString('latin1');
  const lines = raw
    .replace(QUOTED_LINE, (start) => start.replace(/=\r?\n/g, ''))
    .replace(FOLD, '')
    .split(/\r?\n/);
  const values: string[] = [];
  const files: Buffer[] = [];
  for (const line of lines) {
    const [, name = '', parameters = '', value = line] = LINE.exec(line) ?? [];
    if (TECHNICAL.test(name)) continue;
    const charset = isDecoded ? 'utf-8' : (/;CHARSET=([\w-]+)/i.exec(parameters)?.[1] ?? label);
    const decoded = (text: string): string =>
      decodeText(Buffer.from(text, 'latin1'), charset, part.context.charset);
    const add = (text: string): unknown => values.push(decoded(text));
    for (const [, quoted, bare = ''] of parameters.matchAll(NAME_PARAMETER))
      add(unescaped(quoted ?? bare).replace(CARET, (_, code: string) => CARETS[code] ?? ''));
    if (BASE64.test(parameters) || DATA_URL.test(value))
      files.push(Buffer.from(value.replace(DATA_URL, ''), 'base64'));
    else if (/FMTTYPE=text\/html/i.test(parameters))
      values.push(
        [...renderHtml([decoded(value.replace(/\\n/g, ' ').replace(/\\(.)/g, '$1'))], Infinity, true)].join(
          '',
        ),
      );
    else add(unescaped(/QUOTED-PRINTABLE/i.test(parameters) ? unquoted(value) : value));
  }
  return { text: values.map((value) => value.trim() && `${value.trim()}\n`).join(''), files };
}

/** A bare semicolon separates the pieces of a name or an address. */
function unescaped(value: string): string {
  return value
    .replace(/\\(.)|;+/gs, (_, escaped: string = ' ') => (/n/i.test(escaped) ? '\n' : escaped))
    .replace(/^mailto:/i, '');
}

function unquoted(value: string): string {
  return value
    .replace(/=([\dA-F]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replaceAll('\r', '');
}
