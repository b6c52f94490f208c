import { bodyTextOf } from '../../message/body-text';
import type { OpenMessage } from '../../message/open-message';
import { recordOf } from '../../message/record';
import type { ListOptions } from '../options';
import { jsonLine, printUtf8 } from '../print-data';
import type { Layout, Listed } from './layout';

/** `-json`: a line for each message. */
export class Records implements Layout {
  readonly namesParts: boolean = true;
  readonly print: Layout['print'] = printUtf8;

  constructor(private readonly options: ListOptions) {}

  textOf(open: OpenMessage, { parts, bodies, texts }: Listed): string {
    const record = recordOf(open, { listed: new Set(parts), bodies, texts });
    return jsonLine(
      this.options.body ? { ...record, text: bodyTextOf(open.readable, this.options) } : record,
    );
  }
}
