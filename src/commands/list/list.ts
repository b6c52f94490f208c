import { ExternalBodies } from '../../external/external-bodies';
import type { MailStore } from '../../mh/mail-store';
import { type Part, isMultipart } from '../../mime/part';
import { everyBranch, firstBranch, selectParts } from '../../mime/selection';
import { printJson } from '../json';
import type { OpenMessage } from '../open-message';
import type { ListOptions, Operands } from '../options';
import { visitMessages } from '../visit';
import { messageRecord } from './record';
import { Table } from './table';

/** `mh list`: a table of contents for each message. */
export async function list(store: MailStore, operands: Operands, options: ListOptions): Promise<void> {
  const table = new Table(options, store.profile.dialect);
  const external = new ExternalBodies(store.profile, options);
  const headway = await visitMessages(store, operands, options, {
    records: options.changecur ? 'everything' : 'all but cur',
    startMailbox({ name, isOneOfMany }) {
      if (!options.json) table.start(isOneOfMany ? name : undefined);
    },
    async visit(open) {
      const listed = partsToList(open.root, options);
      const bodies = new Map<Part, Part>();
      for (const part of listed.filter((each) => each.referent)) {
        await open.tryPart(part, async () => {
          const body = await external.atHand(open, part);
          if (body) bodies.set(part, body);
        });
      }
      if (options.json) printJson(messageRecord(open, new Set(listed), bodies));
      else table.add(messageNumber(open), listed, bodies);
      if (options.check) [...listed, ...bodies.values()].forEach((part) => open.verify(part));
    },
  });
  headway.sumUp();
}

/** The selected parts and what holds them, in order. As in nmh, a multipart is listed even if empty. */
function partsToList(root: Part, options: ListOptions): Part[] {
  const { part, type, attachments } = options;
  const choose = type.length > 0 ? firstBranch : everyBranch;
  const selected = new Set(selectParts(root, { part, type, attachments, listsOnly: true }, choose));
  const listed: Part[] = [];
  const walk = (each: Part): void => {
    const count = listed.push(each);
    each.children.forEach(walk);
    if (listed.length === count && !selected.has(each) && (attachments || !isMultipart(each))) listed.pop();
  };
  walk(root);
  return listed;
}

/** As in nmh, a file on its own is numbered by the digits that its name starts with. */
function messageNumber({ message }: OpenMessage): number {
  return message.number ?? Number(/^\d{0,9}/.exec(message.stem)?.[0]);
}
