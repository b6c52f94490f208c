// The one mapping from an Outlook item to a MIME message. The same item always gives the same bytes.
import { Scratch } from '../../../mime/bytes/scratch';
import { chunksOf, concatenated, memoryRange, totalSize } from '../../../mime/bytes/source';
import { LimitExceeded, PartBudget } from '../../../mime/limits';
import type { ReadSettings } from '../../../mime/scan-context';
import { typeOfName } from '../../../system/files/file-types';
import { once } from '../../../system/memo';
import { describeDamage } from '../../damage';
import { bodyOf, inUtf8 } from '../body';
import { Fields, type Surroundings } from '../fields';
import { type Attachment, type Item, PROPERTY, TYPE, type Value, bytesOf, valueOf } from '../item';
import { eventOf } from '../organiser/event';
import { TolerantItem } from '../tolerant-item';
import { type AttachedFile, attachedFile, securedEntityOf } from './attached-file';
import {
  type Entity,
  binaryEntity,
  dispositionField,
  messageEntity,
  stubEntity,
  textEntity,
} from './entities';
import { headerOf } from './item-header';
import { madeFilesOf, prefaceOf } from './preface';

/** What the conversion of one message shares with those of the items attached to it. */
export interface Conversion {
  settings: ReadSettings;
  budget: PartBudget;
  /** What could not be read, and is missing from the result. */
  losses: string[];
  warnings: string[];
}

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;
const MESSAGE_START = /^(\xef\xbb\xbf)?\s*(From |[\w-]+:)/;
/** An attachment up to this size is read once and held. A larger one is read twice, first to see that it can be. */
const MAX_HELD = 4 << 20;

export function newConversion(settings: ReadSettings): Conversion {
  return { settings, budget: new PartBudget(), losses: [], warnings: [] };
}

/** `outer` is the item which this one is attached to. */
export function* toMime(
  stored: Item,
  conversion: Conversion,
  depth: number = 0,
  outer: Surroundings = { override: conversion.settings.charset },
): Generator<Buffer> {
  const item = new TolerantItem(stored);
  const fields = new Fields(item, outer);
  yield Buffer.from(`${headerOf(item, fields)}MIME-Version: 1.0\r\n`);
  yield* new Composer(item, fields, conversion, depth).content();
  conversion.losses.push(...item.faults());
}

class Composer {
  constructor(
    private readonly item: Item,
    private readonly fields: Fields,
    private readonly conversion: Conversion,
    private readonly depth: number,
  ) {}

  content(): Entity {
    const { item, fields } = this;
    const attachments = item.attachments();
    const secured = securedEntityOf(item, fields);
    if (secured) return secured;

    const body = bodyOf(fields);
    const preface = prefaceOf(item, fields, body);
    if (body.fault) this.conversion[body.text ? 'warnings' : 'losses'].push(body.fault);
    const text = preface ? inUtf8(preface + (body.text ? `\n${body.text.bytes.toString()}` : '')) : body.text;
    const html = preface ? undefined : body.html;
    const markup = once(() => html?.bytes.toString('latin1') ?? '');
    const files = attachments.map((read, index) =>
      this.attachment(read, index, (id) => markup().includes(`cid:${id}`)),
    );
    const pictures = files.filter((file) => file.isInline).map((file) => file.entity);
    const event = eventOf(item, fields, body);
    if (event?.fault) this.conversion.warnings.push(event.fault);
    const sides = [
      ...(text || !(html || event) ? [textEntity('text/plain', text ?? inUtf8(''))] : []),
      ...(html ? [this.multipart('related', [textEntity('text/html', html), ...pictures])] : []),
      ...(event ? [textEntity(`text/calendar; method=${event.method}`, inUtf8(event.text))] : []),
    ];
    const others = files.filter((file) => !file.isInline).map((file) => file.entity);
    for (const { name, bytes } of madeFilesOf(fields, body)) {
      this.conversion.budget.spend(this.depth + 1);
      others.push(
        this.file(
          { name, type: name.endsWith('.vcf') ? 'text/vcard' : '', contentId: '' },
          valueOf(TYPE.binary, memoryRange(bytes)),
          false,
        ),
      );
    }
    return this.multipart('mixed', [this.multipart('alternative', sides), ...others]);
  }

  private attachment(
    read: () => Attachment,
    index: number,
    isShown: (id: string) => boolean,
  ): { entity: Entity; isInline: boolean } {
    this.conversion.budget.spend(this.depth + 1);
    let name = '';
    try {
      const attachment = read();
      const fields = new Fields(attachment, this.fields);
      name = fields.text(PROPERTY.longName, PROPERTY.shortName, PROPERTY.displayName);
      const item = attachment.item();
      if (item) return { entity: this.attachedItem(item, name), isInline: false };
      const file = attachedFile(fields);
      if (!file.data) return { entity: stubEntity(name, file.absence), isInline: false };
      const isInline = file.contentId !== '' && isShown(file.contentId);
      return { entity: this.file(file, file.data, isInline), isInline };
    } catch (error) {
      return { entity: this.damaged(name || `number ${index + 1}`, name, error), isInline: false };
    }
  }

  private *file(
    { name, type, contentId }: Omit<AttachedFile, 'data' | 'absence'>,
    data: Value,
    isInline: boolean,
  ): Generator<Buffer> {
    let held: Buffer | undefined;
    try {
      if (data.size > MAX_HELD) totalSize(data.chunks());
      else held = bytesOf(data);
    } catch (error) {
      yield* this.damaged(name, name, error);
      return;
    }
    const chunks = (): Iterable<Buffer> => (held ? [held] : data.chunks());
    const stated = MEDIA_TYPE.test(type) ? type : (typeOfName(name) ?? '');
    // Messages and multiparts may not be encoded, so what only claims to be one goes as plain bytes.
    const isComposite = /^(message|multipart)\//i.test(stated);
    const fileName =
      /^message\/rfc822$/i.test(stated) && !/\.eml$/i.test(name) ? `${name || 'message'}.eml` : name;
    if (/\.eml$/i.test(fileName)) {
      const [start] = chunks();
      if (MESSAGE_START.test(start?.toString('latin1', 0, 200) ?? '')) {
        yield* messageEntity(fileName, chunks);
        return;
      }
    }
    const header = [
      `Content-Type: ${isComposite || !stated ? 'application/octet-stream' : stated}\r\n`,
      dispositionField(isInline ? 'inline' : 'attachment', fileName),
      contentId && `Content-ID: <${contentId.replace(/[^!-~]|[<>]/g, '')}>\r\n`,
    ];
    yield* binaryEntity(header.join(''), chunks());
  }

  private *attachedItem(item: Item, name: string): Generator<Buffer> {
    const scratch = new Scratch(this.conversion.settings.buffers);
    try {
      const message = scratch.keep(toMime(item, this.conversion, this.depth + 1, this.fields));
      const title = name || new Fields(item, this.fields).subject;
      yield Buffer.from(
        `Content-Type: message/rfc822\r\n${dispositionField('attachment', nameOfItem(title))}\r\n`,
      );
      yield* chunksOf(message);
    } catch (error) {
      yield* this.damaged(name, name, error);
    } finally {
      scratch.close();
    }
  }

  private damaged(title: string, name: string, error: unknown): Entity {
    if (error instanceof LimitExceeded) throw error;
    this.conversion.losses.push(`its attachment ${title} cannot be read: ${describeDamage(error)}`);
    return stubEntity(name, 'it is damaged');
  }

  /** One part needs no multipart around it. Each depth has boundaries of its own. */
  private *multipart(subtype: string, parts: Entity[]): Generator<Buffer> {
    if (parts.length === 1) {
      yield* concatenated(parts);
      return;
    }
    const boundary = `=_${this.depth}_${subtype}_=`;
    const root = subtype === 'related' ? '; type="text/html"' : '';
    yield Buffer.from(`Content-Type: multipart/${subtype}; boundary="${boundary}"${root}\r\n`);
    for (const part of parts) {
      yield Buffer.from(`\r\n--${boundary}\r\n`);
      yield* part;
    }
    yield Buffer.from(`\r\n--${boundary}--\r\n`);
  }
}

/** An attached item is called by its subject, in which a slash is no path. */
export function nameOfItem(title: string): string {
  const name = title
    .trim()
    .replace(/[/\\]/g, '_')
    .replace(/\.(msg|eml)$/i, '');
  return name && `${name}.eml`;
}
