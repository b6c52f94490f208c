import { bodyTextOf } from '../../message/body-text';
import type { OpenMessage } from '../../message/open-message';
import { type PartChoice, recordOf } from '../../message/record';
import type { ListOptions } from '../options';
import { printJson } from '../print-data';

/** What `-json` prints for a message. */
export function printRecord(open: OpenMessage, choice: PartChoice, { body, prefer }: ListOptions): void {
  const record = recordOf(open, choice);
  printJson(body ? { ...record, text: bodyTextOf(open.readable, prefer) } : record);
  if (body) open.reportDamage(open.readable);
}
