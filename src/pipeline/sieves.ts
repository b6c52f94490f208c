// The choices that depend on more than the message at hand: -only, -missingfrom, and -threads from a label.
import type { OpenMessage } from '../message/open-message';
import { isMessageFile } from '../mh/folder';
import { locate } from '../sources/naming/location';
import type { PathRequest } from '../sources/paths';
import { statOf } from '../system/files/files';
import { dirname, resolve } from '../system/platform/paths';
import { WantedLabels, labelsIn } from './label-lists';
import { type MailReader, missingFrom } from './missing';
import type { MailInput, Run } from './plan';

export interface Sieves {
  /** What is to be read, which may be more than was named. */
  input: MailInput;
  all: Run['sieves'];
  /** Reports the labels that were not met. */
  finish(): void;
}

/** The rest of a message's path in a Maildir, with the folder that Maildir++ keeps below the top one. */
const IN_MAILDIR = /(^|\/)(\.[^/.][^/]*\/)?(cur|new)\/[^/]+$/;

export async function sievesFor(given: MailInput, run: Run, read: MailReader): Promise<Sieves> {
  const { plan, context } = run;
  const listed = plan.only.length > 0 ? (plan.labels ?? labelsIn(plan.only)) : undefined;
  const lists = listed ? [new WantedLabels(listed)] : [];
  if (listed?.some(({ isFile }) => isFile))
    context.warn(
      'warning',
      'the list for -only has a row for each file, but -only takes their messages with all their files',
    );
  const widened = plan.threads && 'paths' in given ? widen(given.paths) : undefined;
  const input = widened ? { paths: widened.paths } : given;
  const all: Run['sieves'] = lists.map((labels) => (open) => labels.meet(open));
  if (widened) all.push((open) => widened.meet(open));
  if (plan.missingfrom.length > 0) all.push(await missingFrom(input, run, read));
  const finish = (): void => {
    for (const [label, fault] of [...lists, ...(widened?.lists ?? [])].flatMap((each) => each.faults()))
      context.fail(label, fault);
  };
  return { input, all: all.length > 0 ? all : undefined, finish };
}

/** A label's conversation may be anywhere in its export. Undefined if no path is the label of a message. */
function widen(
  requests: PathRequest[],
): { paths: PathRequest[]; lists: WantedLabels[]; meet(open: OpenMessage): boolean } | undefined {
  const exports = requests.map((request) =>
    request.names.length === 0 ? exportOf(request.path) : undefined,
  );
  if (exports.every((each) => each === undefined)) return undefined;
  const labels = new WantedLabels(
    requests.filter((_, index) => exports[index]).map(({ path }) => ({ label: path })),
  );
  const others = requests
    .filter((_, index) => !exports[index])
    .map(({ path }) => (path === '-' ? path : resolve(path)));
  const isInOthers = (path: string): boolean =>
    others.some((other) => `${path === '-' ? path : resolve(path)}/`.startsWith(`${other}/`));
  const byPath = new Map<string, PathRequest>();
  for (const [index, request] of requests.entries()) {
    const path = exports[index];
    if (path && isInOthers(path)) continue;
    const recurses = request.recurses || IN_MAILDIR.test(request.path);
    byPath.set(
      resolve(path ?? request.path),
      path ? { ...request, path, label: undefined, recurses } : request,
    );
  }
  return {
    paths: [...byPath.values()].map((request) => ({ ...request, isOneOfMany: byPath.size > 1 })),
    lists: [labels],
    meet: (open) => labels.meet(open) || isInOthers(open.message.path),
  };
}

/** The file or directory that holds the message of a label, with all the mail beside it. */
function exportOf(label: string): string | undefined {
  const location = locate(label);
  if (!location || label === '-') return undefined;
  const { written, target, messages } = location;
  if (messages !== undefined) return /^\d+$/.test(messages) ? written : undefined;
  if (target !== undefined)
    return /\.(eml|emlx|msg)$/i.test(target) || IN_MAILDIR.test(target) ? written : undefined;
  if (!statOf(location.path)?.isFile()) return undefined;
  if (IN_MAILDIR.test(written)) return written.replace(IN_MAILDIR, '') || '.';
  return isMessageFile(written.split('/').at(-1) ?? '') ? dirname(written) : undefined;
}
