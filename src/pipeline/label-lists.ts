// -only: the messages that a file names.
import { readFileSync } from 'node:fs';
import type { OpenMessage } from '../message/open-message';
import { labelOf } from '../message/record';
import { decodeText } from '../mime/charsets/charsets';
import { fieldText } from '../mime/part';
import { locate } from '../sources/naming/location';
import { Failure, attempt, causeOf } from '../system/errors';
import { readAll } from '../system/files/descriptors';
import { utf16Form } from '../system/files/files';
import { csvParse } from '../system/libraries';
import { resolve, withSlashes } from '../system/platform/paths';

/** The heading of our column, between any separator that a spreadsheet writes. */
const HEADING = /(?:^|([,;\t]))\s*"?label"?\s*(?:([,;\t])|$)/i;
/** Excel reads and writes this above the headings. */
const SEPARATOR_LINE = /^sep=.\r?\n/;
/** What we put before a cell that would pass for a formula. */
const GUARD = /^'(?=[=+\-@])/;
const NUMBER = /^\d+$/;
/** A row of a sheet that has lost its headings, known by its date. */
const ROW = /[,;\t]"?\d{4}-\d\d-\d\d[ T]\d/;

/** A mailbox is renumbered when mail is deleted from it, and then the Message-ID shows that a label is out of date. */
export interface Listed {
  label: string;
  messageId?: string;
  /** Whether its row is about one file, as in what store prints. */
  isFile?: boolean;
}

/** `-` is standard input. */
export function labelsIn(files: string[]): Listed[] {
  return files.flatMap((file) => {
    const name = file === '-' ? 'standard input' : file;
    const bytes = attempt(`read ${name}, which -only names`, () =>
      file === '-'
        ? Buffer.concat(Array.from(readAll(0), (chunk) => Buffer.from(chunk)))
        : readFileSync(file),
    );
    try {
      return labelsInText(bytes).map((each) => ({ ...each, label: withSlashes(each.label) }));
    } catch (error) {
      throw new Failure(`-only ${name}: ${causeOf(error)}`);
    }
  });
}

/** The files and directories that hold the messages of these labels. Undefined if one is only a number. */
export function pathsOf(listed: Listed[]): string[] | undefined {
  const labels = listed.map(({ label }) => label);
  if (labels.length === 0 || labels.some((label) => NUMBER.test(label))) return undefined;
  const paths = labels.map((label) => locate(label)?.written ?? label);
  return [...new Map(paths.map((path) => [resolve(path), path])).values()];
}

/** Labels are compared as absolute paths, so it does not matter how the export was written. */
export class WantedLabels {
  /** Each has a fault until its message is met. */
  private readonly labels: Map<string, Listed & { fault: string | undefined }>;

  constructor(listed: Listed[]) {
    const fault = 'there is no such message in the mail that was read';
    this.labels = new Map(listed.map((each) => [keyOf(each.label), { ...each, fault }]));
  }

  /** Returns whether the message is wanted, and notes that it is there. */
  meet(open: OpenMessage): boolean {
    const { message } = open;
    const { number, mailbox } = message;
    // The only message of a mailbox, and a file among others, have their number too.
    const names = [
      labelOf(message),
      `${mailbox.name}:${number ?? 1}`,
      ...(mailbox.isOneOfMany || number === undefined ? [] : [String(number)]),
    ];
    const met = names.flatMap((name) => this.labels.get(keyOf(name)) ?? []);
    const bare = (id: string = ''): string => id.replace(/[^!-~]|'/g, '');
    for (const each of met) {
      // If the message cannot be read, that is said instead.
      each.fault = undefined;
      if (each.messageId && bare(each.messageId) !== bare(fieldText(open.heading, 'message-id')))
        each.fault = `it is no longer the message ${each.messageId}, so the mail has changed since it was listed`;
    }
    return met.some(({ fault }) => fault === undefined);
  }

  faults(): [label: string, fault: string][] {
    return [...this.labels.values()].flatMap(({ label, fault }) =>
      fault ? [[label, fault] as [string, string]] : [],
    );
  }
}

function keyOf(label: string): string {
  return NUMBER.test(label) ? label : resolve(label).normalize('NFC');
}

function labelsInText(bytes: Buffer): Listed[] {
  const wide = utf16Form(bytes);
  if (!wide && bytes.includes(0)) throw new Failure('it is not text; save a spreadsheet as CSV');
  const text = decodeText(bytes, wide, undefined)
    .replace(/^\ufeff/, '')
    .replace(SEPARATOR_LINE, '');
  const lines = text.split(/\r\n?|\n/);
  const first = lines.find((line) => line.trim() !== '') ?? '';
  if (first.startsWith('{"') || first.trim() === '{')
    return lines.flatMap((line, index) => (line.trim() === '' ? [] : labelInJson(line, index + 1)));
  const heading = HEADING.exec(first);
  if (heading) return labelsInSheet(text, heading[1] ?? heading[2] ?? ',');
  if (ROW.test(first))
    throw new Failure('it has rows, but not the row of headings that says which column is the label');
  return lines.flatMap((line) => (line.trim() === '' ? [] : { label: line.trim() }));
}

function labelInJson(line: string, number: number): Listed {
  try {
    const { label, messageId, sha256, part } = JSON.parse(line) as Record<string, unknown>;
    if (typeof label === 'string')
      return {
        label,
        messageId: typeof messageId === 'string' ? messageId : undefined,
        isFile: Boolean(sha256 && part),
      };
  } catch {
    // It is named below.
  }
  throw new Failure(
    `line ${number} is not a JSON object with a label, as "mh list -json" and "jq -c" print them`,
  );
}

function labelsInSheet(text: string, delimiter: string): Listed[] {
  const options = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
  };
  const [headings = [], ...rows] = csvParse()(text, options);
  const names = headings.map((heading) => heading.trim().toLowerCase());
  const column = names.indexOf('label');
  const idColumn = names.indexOf('messageid');
  return rows.flatMap((cells, index) => {
    const label = cells[column]?.trim().replace(GUARD, '');
    if (!label && cells.some((cell) => cell.trim() !== ''))
      throw new Failure(`row ${index + 2} has no label`);
    return label
      ? { label, messageId: cells[idColumn], isFile: Boolean(cells[names.indexOf('filename')]) }
      : [];
  });
}
