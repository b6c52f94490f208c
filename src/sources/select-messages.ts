// Which messages the names on a command line select, in sources that cannot say beforehand what they hold.
import { resolveInEach } from '../mh/message-names';
import type { Selection } from './input';
import type { Mailbox } from './stored-message';

export const EVERY_MESSAGE: Selection = { hasNames: false, wants: () => true, highest: () => Infinity };

const NUMERIC_NAME = /^\d+(-\d+)?$/;

/** A first pass that wants no message, and notes the numbers that each mailbox has. */
export class Census implements Selection {
  readonly hasNames: boolean = true;
  private readonly numbers: Map<string, number[]> = new Map();
  private readonly limit: number;

  /** With `only`, the names apply to the mailbox of that label alone. */
  constructor(
    private readonly names: string[],
    private readonly only?: string,
  ) {
    const ends = names.flatMap((name) =>
      NUMERIC_NAME.test(name) ? name.split('-').map(Number) : name === 'first' ? 1 : Infinity,
    );
    this.limit = Math.max(1, ...ends);
  }

  wants({ name }: Mailbox, number: number): boolean {
    if (this.only !== undefined && name.replace(/\/+$/, '') !== this.only) return false;
    const numbers = this.numbers.get(name) ?? [];
    // A loose message may be asked about twice in a row.
    if (numbers.at(-1) !== number) numbers.push(number);
    this.numbers.set(name, numbers);
    return false;
  }

  highest(): number {
    return this.limit;
  }

  /** The selection for the second pass. A name must select something in at least one mailbox. */
  resolve(): Selection {
    const chosen = new Map<string, { numbers: Set<number>; highest: number }>();
    const mailboxes = Array.from(this.numbers, ([name, numbers]) => ({
      name,
      numbers: Uint32Array.from(numbers).sort(),
    }));
    for (const { mailbox, numbers } of resolveInEach(this.names, mailboxes))
      chosen.set(mailbox.name, { numbers: new Set(numbers), highest: numbers.at(-1) ?? 0 });
    return {
      hasNames: true,
      wants(mailbox, number) {
        const numbers = chosen.get(mailbox.name)?.numbers;
        mailbox.selected = numbers?.size;
        return numbers?.has(number) ?? false;
      },
      // An mbox is looked into even so, since it may turn out to be one loose message.
      highest: ({ name }) => chosen.get(name)?.highest ?? 1,
    };
  }
}
