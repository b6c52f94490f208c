// -only: the messages that a file names.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { labelOf } from '../message/record';
import { decodeText } from '../mime/charsets/charsets';
import { locate } from '../sources/location';
import type { StoredMessage } from '../sources/stored-message';
import { Failure, attempt, causeOf } from '../system/errors';
import { readAll } from '../system/files/descriptors';
import { utf16Form } from '../system/files/files';
import { csvParse } from '../system/libraries';

/** The heading of our column, between any separator that a spreadsheet writes. */
const HEADING = /(?:^|([,;\t]))\s*"?label"?\s*(?:([,;\t])|$)/i;
/** Excel reads and writes this above the headings. */
const SEPARATOR_LINE = /^sep=.\r?\n/;
/** What we put before a cell that would pass for a formula. */
const GUARD = /^'(?=[=+\-@])/;
const NUMBER = /^\d+$/;

/** `-` is standard input. */
export function labelsIn(files: string[]): string[] {
  return files.flatMap((file) => {
    const name = file === '-' ? 'standard input' : file;
    const bytes = attempt(`read ${name}, which -only names`, () =>
      file === '-'
        ? Buffer.concat(Array.from(readAll(0), (chunk) => Buffer.from(chunk)))
        : readFileSync(file),
    );
    try {
      return labelsInText(bytes);
    } catch (error) {
      throw new Failure(`-only ${name}: ${causeOf(error)}`);
    }
  });
}

/** The files and directories that hold the messages of these labels. Undefined if one is only a number. */
export function pathsOf(labels: string[]): string[] | undefined {
  if (labels.length === 0 || labels.some((label) => NUMBER.test(label))) return undefined;
  const paths = labels.map((label) => locate(label)?.written ?? label);
  return [...new Map(paths.map((path) => [resolve(path), path])).values()];
}

/** Labels are compared as absolute paths, so it does not matter how the export was written. */
export class WantedLabels {
  private readonly labels: Map<string, { written: string; isMet: boolean }>;

  constructor(labels: string[]) {
    this.labels = new Map(labels.map((written) => [keyOf(written), { written, isMet: false }]));
  }

  /** Returns whether the message is wanted, and notes that it is there. */
  meet(message: StoredMessage): boolean {
    const { number, mailbox } = message;
    // The only message of a mailbox, and a file among others, have their number too.
    const names = [
      labelOf(message),
      `${mailbox.name}:${number ?? 1}`,
      ...(mailbox.isOneOfMany || number === undefined ? [] : [String(number)]),
    ];
    const met = names.flatMap((name) => this.labels.get(keyOf(name)) ?? []);
    for (const label of met) label.isMet = true;
    return met.length > 0;
  }

  unmet(): string[] {
    return [...this.labels.values()].filter(({ isMet }) => !isMet).map(({ written }) => written);
  }
}

function keyOf(label: string): string {
  return NUMBER.test(label) ? label : resolve(label).normalize('NFC');
}

function labelsInText(bytes: Buffer): string[] {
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
  return heading
    ? labelsInSheet(text, heading[1] ?? heading[2] ?? ',')
    : lines.map((line) => line.trim()).filter(Boolean);
}

function labelInJson(line: string, number: number): string {
  try {
    const { label } = JSON.parse(line) as { label?: unknown };
    if (typeof label === 'string') return label;
  } catch {
    // It is named below.
  }
  throw new Failure(
    `line ${number} is not a JSON object with a label, as "mh list -json" and "jq -c" print them`,
  );
}

function labelsInSheet(text: string, delimiter: string): string[] {
  const options = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
  };
  const [headings = [], ...rows] = csvParse()(text, options);
  const column = headings.findIndex((heading) => heading.trim().toLowerCase() === 'label');
  return rows.flatMap((cells, index) => {
    const label = cells[column]?.trim().replace(GUARD, '');
    if (!label && cells.some((cell) => cell.trim() !== ''))
      throw new Failure(`row ${index + 2} has no label`);
    return label || [];
  });
}
