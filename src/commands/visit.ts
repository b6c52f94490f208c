import { resolve } from 'node:path';
import { type Batch, folderBatch } from '../mailbox/batch';
import type { MailStore } from '../mailbox/mail-store';
import { BadMessageList, RESERVED_NAMES } from '../mailbox/message-names';
import { type PathRequest, pathBatch } from '../mailbox/paths';
import { FileSource, type Range } from '../mime/source';
import { Abandoned, Failure, causeOf } from '../system/errors';
import { statOf } from '../system/files';
import { reportFailure } from '../system/output';
import { describeBytes, showProgress } from '../system/progress';
import { breathe, shouldBreathe } from '../system/signals';
import { OpenMessage, type TreeOptions, placeOf } from './open-message';
import type { CommonOptions, Operands } from './options';

/** What a command does with the messages that were named. */
export interface Visitor {
  /** How much of the selection goes into the context and sequences. */
  records: 'everything' | 'all but cur' | 'nothing';
  startBatch?(batch: Batch, isOneOfMany: boolean): void;
  visit(message: OpenMessage): Promise<void> | void;
}

const LARGE_MESSAGE = 8_000_000;

/** Opens each named message in turn. One that fails is reported, and the rest go on. */
export async function visitMessages(
  store: MailStore,
  operands: Operands,
  options: CommonOptions & TreeOptions,
  visitor: Visitor,
): Promise<void> {
  const requests = pathRequests(operands, options.file);
  if (requests.length === 0) {
    const batch = selectFromFolder(store, operands);
    record(store, batch, visitor.records);
    visitor.startBatch?.(batch, false);
    return visitBatch(batch, options, visitor, '');
  }
  for (const [index, request] of requests.entries()) {
    const batch = await pathBatch(request).catch((error: unknown) => reportFailure(causeOf(error)));
    if (!batch) continue;
    try {
      visitor.startBatch?.(batch, request.isOneOfMany);
      await visitBatch(
        batch,
        options,
        visitor,
        request.isOneOfMany ? `file ${index + 1} of ${requests.length}, ` : '',
      );
    } finally {
      batch.close?.();
    }
  }
}

/** Warns of a context or sequence file that cannot be updated, which is no reason to stop reading. */
export function tryToRecord(update: () => void): void {
  try {
    update();
  } catch (error) {
    reportFailure(causeOf(error));
  }
}

function pathRequests({ paths, messages, folder }: Operands, file: string | undefined): PathRequest[] {
  if (folder && paths.length > 0)
    throw new Failure(`give either the folder ${folder} or the path ${paths[0]}, not both`);
  const stray = paths.length > 0 ? strayFile(messages) : undefined;
  if (stray) throw new Failure(`${stray} is not taken for a path; ${asPath(stray)}`);
  const named = paths.map((path) => ({ path, label: path }));
  if (file !== undefined)
    named.unshift({ path: file, label: file === '-' ? '(standard input)' : resolve(file) });
  return named.map((each) => ({ ...each, names: messages, isOneOfMany: named.length > 1 }));
}

function selectFromFolder(store: MailStore, { folder, messages }: Operands): Batch {
  const selected = store.folder(folder);
  if (!store.profile.exists && !statOf(selected.path)) {
    const stray = strayFile(messages);
    const advice = stray ? asPath(stray) : 'name a .eml file, an mbox or a Maildir, as in ./message.eml';
    throw new Failure(`there is no MH folder ${selected.path}; ${advice}`);
  }
  try {
    return folderBatch(store, selected, messages.length > 0 ? messages : ['cur']);
  } catch (error) {
    const stray = error instanceof BadMessageList && strayFile([error.argument]);
    if (stray) throw new Failure(`${causeOf(error)}; ${asPath(stray)}`);
    throw error;
  }
}

/** An argument that names no message, but does name a file. */
function strayFile(names: string[]): string | undefined {
  return names.find((name) => !/^(\d+|\.)$/.test(name) && !RESERVED_NAMES.includes(name) && statOf(name));
}

function asPath(name: string): string {
  return `to read the file or directory of that name, write ./${name}`;
}

/** Done first, so that `rmm` or `repl` run from the pager acts on the message being shown. */
function record(store: MailStore, { folder, numbers }: Batch, records: Visitor['records']): void {
  if (!folder || records === 'nothing') return;
  tryToRecord(() => {
    store.makeCurrent(folder);
    folder.sequences().recordSelection(numbers, records === 'everything');
  });
}

async function visitBatch(
  batch: Batch,
  options: TreeOptions,
  visitor: Visitor,
  stage: string,
): Promise<void> {
  let done = 0;
  const describe = (): string => `${stage}${done} of ${batch.numbers.length} messages`;
  const watch = ({ source, start, end }: Range): void => {
    if (!(source instanceof FileSource)) return;
    const describeAt = (position: number): string =>
      end - start < LARGE_MESSAGE
        ? describe()
        : `${describe()}, ${describeBytes(Math.max(0, position - start), end - start)}`;
    source.onRead = (position) => showProgress(() => describeAt(position));
  };
  for (const number of batch.numbers) {
    const message = batch.message(number);
    let open: OpenMessage | undefined;
    try {
      open = new OpenMessage(message, batch, options, watch);
      await visitor.visit(open);
      open.reportDamage(open.root);
    } catch (error) {
      if (error instanceof Abandoned) throw error;
      reportFailure(`${placeOf(message.label, batch)}: ${causeOf(error)}`);
    } finally {
      open?.close();
    }
    done++;
    showProgress(describe);
    if (shouldBreathe()) await breathe();
  }
}
