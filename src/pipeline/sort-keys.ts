import type { OpenMessage } from '../message/open-message';
import { senderOf } from '../mime/header/envelope';
import { fieldText } from '../mime/part';
import { foldWords } from '../query/words';
import { timeOfMessage } from '../sources/filing/message-time';
import { NumberList } from '../system/number-list';
import type { SortKey } from './choices';

/** "Re:" and "Fwd:", also as other languages and mailers write them, and the tags of lists among them (RFC 5256, 2.1). */
const REPLY_MARKS = /^(?:\s*(?:(?:re|fwd?|aw|wg|sv|tr)\s*(?:\[\d+\])?:|\[[^[\]]*\](?=\s*\S)))*\s*/;
const MAX_KEY_BYTES = 250;
const BLOCK_SIZE = 1 << 20;

type MessageKey = { time: number; value: string | number | undefined };

const VALUES: Partial<Record<SortKey, (open: OpenMessage) => string | number>> = {
  from({ root }) {
    const { name, address } = senderOf(root);
    return foldWords(name || address);
  },
  subject: ({ root }) =>
    foldWords((fieldText(root, 'subject') ?? '').slice(0, 1000))
      .replace(REPLY_MARKS, '')
      .replace(/\s+/g, ' '),
  size: ({ size }) => size,
};

/** What messages are ordered by. They are numbered from 0 as they are added, and equal ones go by date and then by that number. */
export class SortKeys {
  private readonly times: NumberList = new NumberList();
  /** A size, or the place of a text among the blocks. Each text follows a byte with its length. */
  private readonly values: NumberList = new NumberList();
  private readonly blocks: Buffer[] = [];
  private used: number = BLOCK_SIZE;

  constructor(private readonly key: SortKey | undefined) {}

  /** A message without any date counts as the oldest. */
  keyOf(open: OpenMessage): MessageKey {
    const time = timeOfMessage(open.root, open.message) ?? -Number.MAX_VALUE;
    return { time, value: this.key && VALUES[this.key]?.(open) };
  }

  add({ time, value }: MessageKey): void {
    this.times.push(time);
    if (value !== undefined) this.values.push(typeof value === 'string' ? this.keep(value) : value);
  }

  readonly byDate = (a: number, b: number): number => this.times.get(a) - this.times.get(b) || a - b;

  readonly byKey = (a: number, b: number): number => {
    if (this.values.length === 0) return this.byDate(a, b);
    const first = this.values.get(a);
    const second = this.values.get(b);
    return (this.key === 'size' ? first - second : this.compareTexts(first, second)) || this.byDate(a, b);
  };

  private keep(text: string): number {
    if (this.used + 1 + MAX_KEY_BYTES > BLOCK_SIZE) {
      this.blocks.push(Buffer.allocUnsafeSlow(BLOCK_SIZE));
      this.used = 0;
    }
    const block = this.blocks.at(-1) as Buffer;
    const start = this.used;
    const length = block.write(text, start + 1, MAX_KEY_BYTES);
    block[start] = length;
    this.used += 1 + length;
    return (this.blocks.length - 1) * BLOCK_SIZE + start;
  }

  private compareTexts(first: number, second: number): number {
    const one = this.blocks[Math.floor(first / BLOCK_SIZE)] as Buffer;
    const other = this.blocks[Math.floor(second / BLOCK_SIZE)] as Buffer;
    const at = (first % BLOCK_SIZE) + 1;
    const otherAt = (second % BLOCK_SIZE) + 1;
    return one.compare(
      other,
      otherAt,
      otherAt + other.readUInt8(otherAt - 1),
      at,
      at + one.readUInt8(at - 1),
    );
  }
}
