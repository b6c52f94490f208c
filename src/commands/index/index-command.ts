import { readdirSync, unlinkSync } from 'node:fs';
import { ocrLanguages } from '../../documents/ocr';
import { IndexBuilder } from '../../index/index-builder';
import { databasePath, hasSoundIndex, indexDirectory, readSeal, sealPath } from '../../index/index-files';
import { type MessageEntry, entryOf } from '../../index/message-entry';
import type { MailStore } from '../../mh/mail-store';
import { DEFAULT_CHOICES } from '../../pipeline/choices';
import { Abandoned, Failure, attempt } from '../../system/errors';
import { statOf } from '../../system/files/files';
import { join, resolve } from '../../system/platform/paths';
import { errorIn } from '../../system/problems';
import { counted, describeSize, withCommas } from '../../system/words';
import { print, report, reportProblem } from '../../terminal/output';
import { FILE_HOST } from '../../terminal/signals';
import { STDERR, isTerminal } from '../../terminal/terminal';
import { harmlessLine } from '../../text/harmless';
import type { IndexOptions, Operands } from '../options';
import { Visit, type VisitOptions } from '../visit';

/** The options of a run that reads all the mail. */
const READ_ALL: VisitOptions = { ...DEFAULT_CHOICES, index: false, prefer: [], isBare: true };

/** `mh index`: builds, lists or removes indexes. */
export async function index(
  store: MailStore,
  { folder, paths }: Operands,
  options: IndexOptions,
): Promise<void> {
  if (paths.includes('-')) throw new Failure('standard input cannot be indexed; save it as a file first');
  const sources = [
    ...(folder === undefined
      ? []
      : [
          {
            name: folder,
            root: `+${store.folder(folder).path}`,
            operands: { folder, messages: [], paths: [] },
          },
        ]),
    ...paths.map((path) => ({
      name: path,
      root: resolve(path),
      operands: { folder: undefined, messages: [], paths: [path] },
    })),
  ];
  if (sources.length === 0 && options.drop)
    throw new Failure('-drop needs the path or +folder whose index is to go');
  if (sources.length === 0) return listIndexes();
  for (const { name, root, operands } of sources) {
    try {
      // What OCR has read is too costly to be lost for want of a switch.
      const ocr = options.ocr ?? readSeal(databasePath(root))?.ocr !== undefined;
      if (options.drop) drop(root);
      else await build(name, root, new Visit(store, operands, { ...READ_ALL, ...options, ocr }), ocr);
    } catch (error) {
      if (error instanceof Abandoned) throw error;
      reportProblem(errorIn(name, error));
    }
  }
}

async function build(name: string, root: string, visit: Visit, ocr: boolean): Promise<void> {
  const stats = statOf(root.replace(/^\+/, ''));
  if (!stats?.isFile() && !stats?.isDirectory())
    throw new Failure('there is no such file or directory, and only a whole one can be indexed');
  const builder = new IndexBuilder(root, FILE_HOST, ocr ? ocrLanguages() : undefined);
  const inIndex = <Result>(write: () => Result): Result =>
    attempt(`write the index in ${indexDirectory()}`, write);
  let fault: Error | undefined;
  const take = (entry: MessageEntry): void => {
    try {
      inIndex(() => builder.add(entry));
    } catch (error) {
      // Every later message would fail too.
      fault = error as Error;
      throw new Abandoned();
    }
  };
  try {
    await visit.each({
      records: 'nothing',
      readsAll: true,
      builder,
      visit: (open) => entryOf(open).then(take),
      task: { orders: () => ({ name: 'index' }), work: entryOf, take },
    });
    const total = inIndex(() => builder.finish());
    const size = statOf(databasePath(root))?.size;
    if (size !== undefined)
      print(
        `${harmlessLine(name)}: ${counted(total, 'message')} in ${describeSize(size)}, ${withCommas(builder.added)} of them read now\n`,
      );
  } catch (error) {
    throw fault ?? error;
  } finally {
    builder.close();
  }
}

function drop(root: string): void {
  const database = databasePath(root);
  const files = [sealPath(database), database].filter((path) => statOf(path));
  if (files.length === 0) throw new Failure('it has no index; "mh index" lists those that there are');
  for (const path of files) attempt(`remove ${path}`, () => unlinkSync(path));
}

function listIndexes(): void {
  const names = statOf(indexDirectory())
    ? attempt(`read ${indexDirectory()}`, () => readdirSync(indexDirectory()))
    : [];
  const rows = names
    .filter((name) => name.endsWith('.sqlite'))
    .map((name) => {
      const database = join(indexDirectory(), name);
      const seal = readSeal(database);
      const state = seal && hasSoundIndex(seal.root) ? counted(seal.messages, 'message') : 'unusable';
      return {
        root: seal?.root ?? database,
        start: `${describeSize(statOf(database)?.size ?? 0).padStart(9)} ${state.padStart(19)}`,
      };
    });
  for (const { root, start } of rows.sort((a, b) => (a.root < b.root ? -1 : 1)))
    print(`${start}  ${harmlessLine(root)}\n`);
  if (rows.length === 0 && isTerminal(STDERR)) report('there is no index; "mh index PATH" makes one');
}
