import { copiesOf, memoryRange } from '../../mime/bytes/source';
import { LimitExceeded } from '../../mime/limits';
import { describeDamage } from '../damage';
import {
  type Attachment,
  bytesOf,
  type Item,
  type Properties,
  type PropertyName,
  type Value,
  valueOf,
} from './item';

/** An item in which damage costs only what it touches. What cannot be read is absent, and is noted. */
export class TolerantItem implements Item {
  private readonly met: Set<string> = new Set();

  constructor(private readonly item: Item) {}

  /** An item's own properties are all read whole, so that is done here, where a fault can be caught. */
  get(property: number | PropertyName): Value | undefined {
    return this.tolerate('some of its header or text', () => {
      const value = this.item.get(property);
      if (!value || value.range) return value;
      const pieces = [...copiesOf(value.chunks())];
      return { ...value, chunks: () => pieces };
    });
  }

  recipients(): Properties[] {
    const rows = this.tolerate('its recipients', () => this.item.recipients()) ?? [];
    return rows.map((row) => ({
      get: (property) =>
        this.tolerate('its recipients', () => {
          const value = row.get(property);
          return value && valueOf(value.type, memoryRange(bytesOf(value)));
        }),
    }));
  }

  attachments(): (() => Attachment)[] {
    return this.tolerate('its attachments', () => this.item.attachments()) ?? [];
  }

  faults(): string[] {
    return [...(this.item.faults?.() ?? []), ...this.met];
  }

  private tolerate<T>(what: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (error instanceof LimitExceeded) throw error;
      this.met.add(`${what} cannot be read: ${describeDamage(error)}`);
      return undefined;
    }
  }
}
