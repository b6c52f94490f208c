// Google Vault exports mboxes without labels, in zips. Beside the zips lies NAME-metadata.xml, or in newer exports a CSV.
import { peek } from '../../mime/bytes/source';
import { Failure, causeOf } from '../../system/errors';
import { crypto, csvParse, saxes } from '../../system/libraries';
import { counted, withCommas } from '../../system/words';
import { gmailFiling } from '../filing/gmail-names';
import type { FilingFacts, FoundMessage } from '../stored-message';
import { type Directory, type Layout, type LayoutFile, type Reading, SIDE_FILE } from './layout';
import { type SideFiles, perDirectory, textOf } from './side-files';

const METADATA_NAME = /metadata\.(xml|csv)$/i;
const ZIP_NAME = /^(?!takeout-).*-\d{1,2}\.zip$/i;
const METADATA_START = /DataInterchangeType|<ExternalFile|Rfc822MessageId/;
/** What stands before the @ is the message's name in the XML, and starts with its number in Gmail. */
const SEPARATOR = /^From ((\d+)\S*?)@xxx /;
const CLASSIC_SEPARATOR = /^From \S+\.mbox@xxx /;
const MESSAGE_ID = /\nMessage-ID:\s*<?([^\s<>]+)/i;
const LABEL = /\s*(?:"([^"]*)"|'([^']*)')\s*(?:,|$)|([^,]+)/g;
const MAX_HEADER = 65_536;
/** The mbox may lie in a directory of the zip, or the zip may have been unpacked into a directory. */
const LEVELS_SEARCHED = 3;

interface Row {
  labels: string;
  received: string;
  account?: string;
  /** The bytes after the separator. */
  size?: number;
}

/** Rows are found by "file NAME" in the XML, and by "id MESSAGE-ID" in the CSV, which may have one for each account. */
interface Metadata {
  rows: Map<string, Row[]>;
  version: string;
  /** How many messages each of its files lists, by their names. */
  listed: Map<string, number>;
  met: number;
}

export function vault(sideFiles: SideFiles): Layout {
  const metadataIn = perDirectory((directory) => readMetadata(directory, sideFiles));
  const hasMetadata = perDirectory(async (directory) =>
    (await directory.list()).some(({ name }) => METADATA_NAME.test(name)),
  );
  return async (file) => {
    if (METADATA_NAME.test(file.name)) {
      if (!METADATA_START.test((await file.head()).replaceAll('\0', ''))) return undefined;
      const metadata = file.depth >= 0 ? await metadataIn(file.directory) : undefined;
      if (metadata) sideFiles.lastChecks.push(() => checkCount(metadata, file, sideFiles));
      return SIDE_FILE;
    }
    if (/\.zip$/i.test(file.name)) {
      // A pipe cannot be searched once the zip is open, and an index of the zip depends on the metadata too.
      const isWorthReading = ZIP_NAME.test(file.name) || (await hasMetadata(file.directory));
      const metadata = isWorthReading ? await metadataIn(file.directory) : undefined;
      return metadata && { version: metadata.version };
    }
    const head = await file.head();
    const isClassic = CLASSIC_SEPARATOR.test(head);
    if (!isClassic && (!file.name.includes('@') || head.includes('\nX-Gmail-Labels:'))) return undefined;
    let directory: Directory | undefined = file.directory;
    for (let level = 0; directory && level < LEVELS_SEARCHED; level++, directory = directory.parent()) {
      const metadata = await metadataIn(directory);
      if (metadata) return readingBy(metadata, file, sideFiles);
    }
    if (isClassic)
      sideFiles.warn(
        file.label,
        "Vault's metadata.xml or .csv is missing or damaged, so it is read without its folders and flags",
      );
    return undefined;
  };
}

/** An export may have both forms of the metadata. One in .pst files is not counted. */
function checkCount({ listed, met }: Metadata, { name, label }: LayoutFile, { context }: SideFiles): void {
  const files = [...listed].filter(
    ([each]) => !/\.csv$/i.test(each) || !listed.has(each.replace(/csv$/i, 'xml')),
  );
  const total = files.reduce((sum, [, count]) => sum + count, 0);
  if (met > 0 && met < total && files[0]?.[0] === name)
    context.fail(
      label,
      `Vault lists ${withCommas(total)} messages, but the export has only ${withCommas(met)}; a zip may be missing or cut short`,
    );
}

function readingBy(metadata: Metadata, { name, label }: LayoutFile, sideFiles: SideFiles): Reading {
  const { rows, version } = metadata;
  let unlisted = 0;
  let isLastCut = false;
  return {
    version,
    factsOf(message) {
      const row = rowFor(message, rows, name);
      if (!row) unlisted++;
      metadata.met++;
      isLastCut = message.place !== undefined && message.place.end - message.place.start < (row?.size ?? 0);
      return row && factsOf(row);
    },
    atEnd() {
      if (isLastCut)
        sideFiles.warn(
          label,
          "its last message is shorter than Vault's metadata says, so it may be cut short",
        );
      // Metadata that is damaged has had its warning.
      if (unlisted > 0 && rows.size > 0)
        sideFiles.warn(
          label,
          `Vault's metadata has no folders and flags for ${counted(unlisted, 'message')} in it`,
        );
    },
  };
}

function rowFor({ place }: FoundMessage, rows: Metadata['rows'], mboxName: string): Row | undefined {
  if (!place) return undefined;
  const [, fileName, number] = SEPARATOR.exec(peek(place, place.start, 200)) ?? [];
  const [named] = rows.get(`file ${fileName}`) ?? [];
  if (named) return named;
  const [header = ''] = peek(place, place.start, MAX_HEADER).split(/\n\r?\n/, 1);
  const numbers = number === undefined ? [] : [number, BigInt(number).toString(16)];
  const [numbered] = numbers.flatMap((each) => rows.get(`gmail ${each}`) ?? []);
  const candidates = rows.get(`id ${MESSAGE_ID.exec(header)?.[1]}`) ?? [];
  // One address may be the end of another.
  const [own] = candidates
    .filter(({ account }) => account && mboxName.includes(account))
    .sort((a, b) => (b.account?.length ?? 0) - (a.account?.length ?? 0));
  return numbered ?? own ?? candidates[0];
}

function factsOf({ labels, received }: Row): FilingFacts {
  const names = Array.from(
    labels.matchAll(LABEL),
    ([, double, single, bare = '']) => double ?? single ?? bare.trim(),
  );
  const time = /(Z|[+-]\d\d:?\d\d)$/.test(received) ? Math.floor(Date.parse(received) / 1000) : NaN;
  const times = time > 0 ? { arrivedAt: time, isArrivalInDoubt: false } : {};
  return { ...gmailFiling(names, (name) => /^\^(.+)/.exec(name)?.[1]), ...times };
}

/** Several exports may share a directory. Undefined if it has no metadata of Vault's. */
async function readMetadata(directory: Directory, sideFiles: SideFiles): Promise<Metadata | undefined> {
  const rows = new Map<string, Row[]>();
  const listed = new Map<string, number>();
  const digests: string[] = [];
  for (const { name } of await directory.list(true)) {
    const file = METADATA_NAME.test(name) ? await directory.find(name) : undefined;
    if (!file) continue;
    const add = (key: string, row: Row): void => {
      if (!rows.get(key)?.push(row)) rows.set(key, [row]);
      if (!key.startsWith('gmail ')) listed.set(name, (listed.get(name) ?? 0) + 1);
    };
    await sideFiles.read(file, (bytes) => {
      const text = textOf(bytes);
      if (!METADATA_START.test(text.slice(0, 4096))) return;
      digests.push(crypto().hash('sha256', bytes));
      if (/\.xml$/i.test(name)) readXml(text, add);
      else readCsv(text, add);
    });
  }
  return digests.length > 0 ? { rows, version: digests.join(), listed, met: 0 } : undefined;
}

/** What comes before a fault is kept. */
function readXml(text: string, add: (key: string, row: Row) => void): void {
  const parser = new (saxes().SaxesParser)();
  let row: Row = { labels: '', received: '' };
  let fault: string | undefined;
  parser.on('opentag', ({ name, attributes: { TagName, TagValue = '', FileName, FileSize } }) => {
    if (name === 'Document') row = { labels: '', received: '' };
    if (TagName === 'Labels') row.labels = TagValue;
    if (TagName === '#DateReceived') row.received = TagValue;
    if (FileSize) row.size = Number(FileSize);
    if (name === 'ExternalFile') add(`file ${FileName}`, row);
  });
  // A subject may have a control character, which XML forbids and which costs nothing.
  parser.on('error', ({ message }) => {
    if (!/disallowed character|malformed character entity/.test(message)) fault ??= message;
  });
  parser.write(text).close();
  if (fault) throw new Failure(fault.replace(/\.$/, ''));
}

function readCsv(text: string, add: (key: string, row: Row) => void): void {
  const [headings = [], ...lines] = parseCsv(text);
  const columnOf = (name: string): number => headings.findIndex((heading) => heading.trim() === name);
  const [id, labels, received, account, gmailId] = [
    'Rfc822MessageId',
    'Labels',
    'DateReceived',
    'Account',
    'GmailMessageId',
  ].map(columnOf) as [number, number, number, number, number];
  if (id < 0 || labels < 0) throw new Failure('it lacks the column Rfc822MessageId or Labels');
  for (const cells of lines) {
    if (cells === lines.at(-1) && cells.length < headings.length)
      throw new Failure('its last row is cut short');
    const row = { labels: cells[labels] ?? '', received: cells[received] ?? '', account: cells[account] };
    add(`id ${cells[id]?.replace(/^<|>$/g, '')}`, row);
    if (cells[gmailId]) add(`gmail ${cells[gmailId]}`, row);
  }
}

function parseCsv(text: string): string[][] {
  try {
    return csvParse()(text, { relax_column_count: true, relax_quotes: true, skip_empty_lines: true });
  } catch (error) {
    throw new Failure(causeOf(error));
  }
}
