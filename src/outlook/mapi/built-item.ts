import { memoryRange } from '../../mime/bytes/source';
import type { Person } from '../../mime/header/address-types';
import {
  type Attachment,
  type Item,
  PROPERTY,
  type Properties,
  type PropertyName,
  TYPE,
  type Value,
  valueOf,
} from './item';

/** An item, a recipient or an attachment that is put together in memory, from a format that has no MAPI properties. */
export class BuiltItem implements Item, Attachment {
  readonly files: BuiltItem[] = [];
  attachedItem: BuiltItem | undefined;
  private readonly rows: BuiltItem[] = [];
  private readonly values: Map<string, Value | undefined> = new Map();

  get(property: number | PropertyName): Value | undefined {
    return this.values.get(String(property));
  }

  recipients(): Properties[] {
    return this.rows;
  }

  attachments(): (() => Attachment)[] {
    return this.files.map((file) => () => file);
  }

  item(): Item | undefined {
    return this.attachedItem;
  }

  set(property: number | PropertyName, value: Value | undefined): void {
    this.values.set(String(property), value);
  }

  setText(property: number | PropertyName, text: string): void {
    if (text !== '') this.set(property, valueOf(TYPE.unicode, memoryRange(Buffer.from(text, 'utf16le'))));
  }

  setNumber(property: number | PropertyName, value: number): void {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32LE(value >>> 0);
    this.set(property, valueOf(TYPE.integer, memoryRange(bytes)));
  }

  setPerson(nameProperty: number, addressProperty: number, person: Person | undefined): void {
    this.setText(nameProperty, person?.name ?? '');
    this.setText(addressProperty, person?.address ?? '');
  }

  addRecipient(type: number, person: Person): void {
    const row = new BuiltItem();
    row.setNumber(PROPERTY.recipientType, type);
    row.setPerson(PROPERTY.displayName, PROPERTY.address, person);
    this.rows.push(row);
  }
}
