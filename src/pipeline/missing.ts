// -missingfrom: the messages that another store lacks, or has with less content.
import { mayHoldPictures, openPictures } from '../containers/pasted-pictures';
import { clockOf } from '../dates/dates';
import { parseDate } from '../dates/parse-date';
import { EVERY_PART, readableCopyOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { identifiersIn } from '../message/record';
import { addressesIn, peopleIn } from '../mime/header/addresses';
import { type Part, descendants, fieldText, fileNameOf, isTextual } from '../mime/part';
import { scanMessage } from '../mime/scanner';
import { everyBranch, isFile, selectParts } from '../mime/selection/select-parts';
import { absenceOf } from '../mime/stubs';
import { isBlank } from '../render/alternatives';
import { locate } from '../sources/naming/location';
import { ReadContext } from '../sources/read-context';
import { placeOf } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { KeyNumbers } from '../system/key-numbers';
import { realPath } from '../system/platform/paths';
import { DEFAULT_CHOICES } from './choices';
import { digestOfPart, digestOfText } from './digests';
import type { MailInput, ReadPlan, Run } from './plan';

export type MailReader = (
  input: MailInput,
  plan: ReadPlan,
  context: ReadContext,
) => AsyncGenerator<OpenMessage>;

const PEOPLE = ['from', 'to', 'cc', 'bcc'];

/** Reads the other store, and returns the test of a message. Each piece of each message there takes about 20 bytes. */
export async function missingFrom(
  input: MailInput,
  { plan, context }: Run,
  read: MailReader,
): Promise<(open: OpenMessage) => boolean> {
  const own = 'paths' in input ? input.paths.map(({ path }) => path) : [input.top];
  for (const other of plan.missingfrom) checkApart(own, other);
  const there = new KeyNumbers();
  const paths = plan.missingfrom.map((path) => ({ path, names: [], isOneOfMany: true, recurses: true }));
  // What is wrong with a message there shows as a difference. Only what cannot be read at all needs a word.
  const others: ReadContext = new ReadContext({
    charset: plan.charset,
    onProblem: (problem) => problem.severity === 'error' && context.report(problem),
    onProgress: ({ seen }) => context.advanceInOther(seen),
  });
  for await (const open of read(
    { paths },
    { ...DEFAULT_CHOICES, charset: plan.charset, prefer: [], now: plan.now, isBare: true },
    others,
  )) {
    try {
      const root = rootOf(open);
      const pieces = piecesOf(root);
      // A server may have given it a Message-ID.
      for (const name of [idOf(root), nameWithoutId(root)])
        if (name !== undefined) for (const piece of pieces) there.numberOf(`${name} ${piece}`);
    } catch (error) {
      others.fail(placeOf(open.message), error);
    }
  }
  context.advanceInOther(undefined);
  return (open) => {
    const root = rootOf(open);
    const name = idOf(root) ?? nameWithoutId(root);
    return piecesOf(root).some((piece) => !there.has(`${name} ${piece}`));
  };
}

/** Mail that is compared with itself would never be missing. */
function checkApart(own: string[], other: string): void {
  const location = locate(other);
  if (!location) throw new Failure(`-missingfrom ${other}: there is no such file or directory`);
  const placeOfPath = (path: string): string | undefined => {
    const found = path === '-' ? undefined : locate(path);
    return (
      found &&
      `${realPath(found.path)}${found.target?.slice(found.written.length) ?? ''}/`.replace(/\/+$/, '/')
    );
  };
  const top = placeOfPath(other);
  const inside = own.find((path) => (top ? placeOfPath(path)?.startsWith(top) : path === '-'));
  if (inside !== undefined)
    throw new Failure(`-missingfrom ${other} holds ${inside} itself, so nothing could be missing`);
}

/** A bare winmail.dat is compared in the form in which it would be stored. */
function rootOf(open: OpenMessage): Part {
  const converted = open.file.converted?.();
  return converted ? scanMessage(converted.range, open.context) : open.root;
}

function idOf(root: Part): string | undefined {
  return identifiersIn(root, 'message-id')[0] ?? (fieldText(root, 'message-id') || undefined);
}

function nameWithoutId(root: Part): string {
  return JSON.stringify([subjectOf(root), dateOf(root), peopleOf(root, 'from')]);
}

/** Its subject, its date, each of its people, each of its texts and each of its files, with those of the mail in it. */
function piecesOf(root: Part): string[] {
  const tree = readableCopyOf(root, [], 'deep');
  for (const part of descendants(tree))
    if (part.children.length === 0 && mayHoldPictures(part)) openPictures(part);
  const headings = [root, ...descendants(tree).flatMap((part) => part.enclosed ?? [])];
  const fields = headings.flatMap((heading) => [
    `subject ${subjectOf(heading)}`,
    ...(dateOf(heading) === undefined ? [] : [`date ${dateOf(heading)}`]),
    ...PEOPLE.flatMap((name) => peopleOf(heading, name).map((person) => `${name} ${person}`)),
  ]);
  const parts = selectParts(tree, EVERY_PART, everyBranch).filter(
    (part) =>
      (part.children.length === 0 || isTextual(part)) && absenceOf(part) === undefined && !isBlank(part),
  );
  const names = parts
    .flatMap((part) => fileNameOf(part) ?? [])
    .map((name) => `name ${name.normalize('NFC').replace(/\s/g, '')}`);
  const contents = parts.map((part) =>
    isTextual(part) && !isFile(part) ? digestOfText([part]) : digestOfPart(part),
  );
  // A file that is attached twice counts as two files.
  return [
    ...fields,
    ...names,
    ...contents.sort().map((digest, index, all) => `${digest} ${index - all.indexOf(digest)}`),
  ];
}

function subjectOf(heading: Part): string {
  return fieldText(heading, 'subject')?.replace(/\s+/g, '') ?? '';
}

function dateOf(heading: Part): number | undefined {
  const date = parseDate(fieldText(heading, 'date') ?? '');
  return date && clockOf(date);
}

function peopleOf(heading: Part, name: string): string[] {
  return peopleIn(addressesIn(heading, name)).map((each) => (each.address || each.name).toLowerCase());
}
