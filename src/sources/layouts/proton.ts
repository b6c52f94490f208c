// Proton's export tool writes ID.eml, ID.metadata.json and one labels.json. A message that it could not put
// together has a directory ID/ with its pieces in place of the .eml (export_stage_write.go).
import { Scratch } from '../../mime/bytes/scratch';
import type { Flag } from '../../mime/message-state';
import { BuiltItem } from '../../outlook/mapi/built-item';
import { PROPERTY, TYPE, valueOf } from '../../outlook/mapi/item';
import { Failure } from '../../system/errors';
import { FLAGS, FORWARDED } from '../filing/marks';
import { accessTo } from '../readers/outlook';
import type { FilingFacts, FoundMessage } from '../stored-message';
import { type Directory, type Layout, type LayoutFile, type Reading, SIDE_FILE } from './layout';
import {
  type Json,
  type SideFiles,
  asList,
  asObject,
  asText,
  asTime,
  bytesOf,
  objectWith,
  parseJson,
  perDirectory,
  rangeOf,
} from './side-files';

const METADATA = '.metadata.json';
const LABELS = 'labels.json';
/** Proton's own labels have numbers for IDs. The other numbers are views, such as all mail, and no mailboxes. */
const SYSTEM_MAILBOXES: Partial<Record<string, string>> = {
  0: 'Inbox',
  3: 'Trash',
  4: 'Spam',
  6: 'Archive',
  7: 'Sent',
  8: 'Drafts',
  9: 'Outbox',
  12: 'Scheduled',
  16: 'Snoozed',
};
const SYSTEM_ID = /^\d+$/;
const STARRED = '10';
const BITS = { received: 1, sent: 2, replied: 32, repliedToAll: 64, forwarded: 128 };

type LabelNames = Map<string, string> | undefined;

export function proton(sideFiles: SideFiles): Layout {
  const labelsIn = perDirectory(async (directory: Directory): Promise<LabelNames> => {
    const file = await directory.find(LABELS, true);
    if (!file)
      sideFiles.warn(
        `${directory.label}/${LABELS}`,
        "it is missing, so the owner's own folders and labels have no names",
      );
    return file && sideFiles.read(file, labelNamesIn);
  });
  const namesIn = perDirectory(
    async (directory) => new Set((await directory.list()).map(({ name }) => name)),
  );
  return async (file) => {
    const { name, directory, depth } = file;
    const [id = ''] = name.split('.');
    if (name === `${id}.eml` && id.endsWith('==')) {
      const metadata = await directory.find(id + METADATA, true);
      if (!metadata && depth >= 0) sideFiles.noteMissing(directory, id + METADATA);
      const payload = metadata && (await sideFiles.read(metadata, payloadIn));
      if (!payload) return { facts: { mailboxes: [] } };
      const names = await labelsIn(directory);
      for (const label of asList(payload.LabelIDs).map(asText)) {
        if (!names || names.has(label) || SYSTEM_ID.test(label)) continue;
        names.set(label, '');
        sideFiles.warn(
          `${directory.label}/${LABELS}`,
          `it lacks a label, whose mail is in "${standInFor(label)}"`,
        );
      }
      return { facts: factsOf(payload, names) };
    }
    if (name === id + METADATA)
      return (await namesIn(directory)).has(`${id}.eml`)
        ? SIDE_FILE
        : inPieces(file, id, await labelsIn(directory), sideFiles);
    if (name === LABELS)
      return [...(await namesIn(directory))].some((each) => each.endsWith(METADATA)) ? SIDE_FILE : undefined;
    if (depth < 1) return undefined;
    if (await directory.parent()?.find(`${directory.names.at(-1)}${METADATA}`)) return SIDE_FILE;
    throw new Failure('it is a piece of a message whose metadata is missing');
  };
}

/** Early exports have the payload without anything around it. */
function unwrapped(bytes: Buffer): unknown {
  const json = parseJson(bytes);
  return 'Payload' in asObject(json) ? asObject(json).Payload : json;
}

function payloadIn(bytes: Buffer): Json {
  return objectWith('LabelIDs', unwrapped(bytes));
}

function labelNamesIn(bytes: Buffer): LabelNames {
  const list = unwrapped(bytes);
  if (list !== null && !Array.isArray(list)) throw new Failure('it is no list of labels');
  const labels = asList(list).map(asObject);
  return new Map(
    labels.map(({ ID, Path, Name }) => [
      asText(ID),
      asText(Path) || asList(Path).map(asText).join('/') || asText(Name),
    ]),
  );
}

function factsOf(payload: Json, names: LabelNames): FilingFacts {
  const ids = asList(payload.LabelIDs).map(asText);
  const has = (bits: number): boolean => (Number(payload.Flags) & bits) !== 0;
  const holds: Partial<Record<Flag, boolean>> = {
    seen: !payload.Unread,
    answered:
      has(BITS.replied | BITS.repliedToAll) || Boolean(payload.IsReplied) || Boolean(payload.IsRepliedAll),
    flagged: ids.includes(STARRED),
    draft: payload.Flags !== undefined && !has(BITS.received | BITS.sent),
  };
  const mailboxes = ids.flatMap((id) =>
    SYSTEM_ID.test(id) ? (SYSTEM_MAILBOXES[id] ?? []) : names?.get(id) || standInFor(id),
  );
  return {
    mailboxes: [...new Set(mailboxes)],
    flags: FLAGS.filter((flag) => holds[flag]),
    keywords: has(BITS.forwarded) || payload.IsForwarded ? [FORWARDED] : [],
    arrivedAt: asTime(payload.Time),
    isFiled: true,
  };
}

/** A label without a name still keeps its mail together. */
function standInFor(id: string): string {
  return `Label ${id.slice(0, 8)}`;
}

async function inPieces(
  metadata: LayoutFile,
  id: string,
  names: LabelNames,
  { context }: SideFiles,
): Promise<Reading> {
  const payload = payloadIn(await bytesOf(metadata));
  const pieces = metadata.directory.child(id);
  const body = await pieces.find('body.txt');
  if (!body) {
    const cause = (await pieces.find('body.pgp'))
      ? "is encrypted, since Proton's tool had no key for it"
      : 'is missing from the export';
    throw new Failure(`its message "${asText(payload.Subject)}" ${cause}`);
  }
  async function* assemble(): AsyncGenerator<FoundMessage> {
    const scratch = new Scratch(context.buffers);
    try {
      const item = await itemOf(
        payload,
        pieces,
        (await bytesOf(body as NonNullable<typeof body>)).toString(),
        scratch,
      );
      const { open, header } = accessTo(() => item, context);
      yield { fileIs: 'message', open, header, filing: {} };
    } finally {
      scratch.close();
    }
  }
  return { facts: factsOf(payload, names), assemble };
}

async function itemOf(payload: Json, pieces: Directory, body: string, scratch: Scratch): Promise<BuiltItem> {
  const item = new BuiltItem();
  item.setText(PROPERTY.transportHeader, asText(payload.Headers));
  item.setText(PROPERTY.subject, asText(payload.Subject));
  item.setText(payload.MIMEType === 'text/html' ? PROPERTY.html : PROPERTY.body, body);
  const entries = await pieces.list();
  for (const { ID, Name, MIMEType } of asList(payload.Attachments).map(asObject)) {
    const name = entries.find((entry) => entry.name.startsWith(`${asText(ID)}_`))?.name;
    const stored = name === undefined ? undefined : await pieces.find(name);
    const file = new BuiltItem();
    const isEncrypted = name === `${asText(ID)}_${asText(Name)}.pgp`;
    file.setText(PROPERTY.longName, asText(Name) + (isEncrypted ? '.pgp' : ''));
    file.setText(PROPERTY.mediaType, isEncrypted ? 'application/pgp-encrypted' : asText(MIMEType));
    file.set(PROPERTY.data, stored && valueOf(TYPE.binary, await rangeOf(stored, scratch)));
    item.files.push(file);
  }
  return item;
}
