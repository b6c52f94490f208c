// The one mapping from an Outlook item to a MIME message. The same item always gives the same bytes.
import { Scratch } from '../../mime/bytes/scratch';
import { chunksOf, concatenated, totalSize } from '../../mime/bytes/source';
import { toBase64 } from '../../mime/decoders/encoders';
import { encodeParameter, encodeText } from '../../mime/header/encoding';
import { FIELD_START } from '../../mime/header/header';
import { LimitExceeded, PartBudget } from '../../mime/limits';
import type { ReadSettings } from '../../mime/scan-context';
import { ABSENCE_FIELD } from '../../mime/stubs';
import { mimeTypes } from '../../system/libraries';
import { once } from '../../system/memo';
import { describeDamage } from '../damage';
import { type AttachedFile, attachedFile } from './attached-file';
import { bodyOf, type BodyText, inUtf8 } from './body';
import { contactText } from './contact';
import { eventOf } from './event';
import { Fields, type Surroundings } from './fields';
import { type Attachment, bytesOf, type Item, PROPERTY, type Value } from './item';
import { headerOf } from './item-header';
import { TolerantItem } from './tolerant-item';

/** The bytes of one MIME entity, header and body, written only when they are asked for. */
type Entity = Iterable<Buffer>;

/** What the conversion of one message shares with those of the items attached to it. */
export interface Conversion {
  settings: ReadSettings;
  budget: PartBudget;
  /** What could not be read, and is missing from the result. */
  losses: string[];
  warnings: string[];
}

const BY_REFERENCE = [2, 3, 4, 7];
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;
/** Text that can go as it is: ASCII in short lines, none of which could be taken for one of our delimiters. */
const NEEDS_ENCODING = /[^\t\r\n -~]|\r(?!\n)|(?<!\r)\n|^--=_|^.{999}/m;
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
    const [first] = attachments;
    const envelope =
      fields.messageClass.includes('.smime') && first && attachments.length === 1 && this.envelope(first());
    if (envelope) return envelope;

    const body = bodyOf(fields);
    const contact = contactText(fields);
    if (body.fault) this.conversion[body.text ? 'warnings' : 'losses'].push(body.fault);
    const text = contact ? inUtf8(contact + (body.text ? `\n${body.text.bytes.toString()}` : '')) : body.text;
    const html = contact ? undefined : body.html;
    const markup = once(() => html?.bytes.toString('latin1') ?? '');
    const files = attachments.map((read, index) =>
      this.attachment(read, index, (id) => markup().includes(`cid:${id}`)),
    );
    const pictures = files.filter((file) => file.isInline).map((file) => file.entity);
    const event = eventOf(item, fields);
    const sides = [
      ...(text || !(html || event) ? [textEntity('text/plain', text ?? inUtf8(''))] : []),
      ...(html ? [this.multipart('related', [textEntity('text/html', html), ...pictures])] : []),
      ...(event ? [textEntity(`text/calendar; method=${event.method}`, inUtf8(event.text))] : []),
    ];
    const others = files.filter((file) => !file.isInline).map((file) => file.entity);
    return this.multipart('mixed', [this.multipart('alternative', sides), ...others]);
  }

  /** Outlook keeps signed or encrypted mail as it came, in one attachment ([MS-OXOSMIME]). */
  private envelope(attachment: Attachment): Entity | undefined {
    const { data, type } = attachedFile(new Fields(attachment, this.fields));
    if (!data) return undefined;
    const [start] = data.chunks();
    if (
      type.toLowerCase().startsWith('multipart/') ||
      FIELD_START.test(start?.toString('latin1', 0, 200) ?? '')
    )
      return data.chunks();
    return binaryEntity('Content-Type: application/pkcs7-mime; name="smime.p7m"\r\n', data.chunks());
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
      const isLink = BY_REFERENCE.includes(fields.number(PROPERTY.attachMethod) ?? 0) && !file.data?.size;
      if (isLink || !file.data)
        return {
          entity: stub(
            name,
            isLink ? `it is only a link, to ${file.path}` : 'Outlook has not kept its content',
          ),
          isInline: false,
        };
      const isInline = file.contentId !== '' && isShown(file.contentId);
      return { entity: this.file(file, file.data, isInline), isInline };
    } catch (error) {
      return { entity: this.damaged(name || `number ${index + 1}`, name, error), isInline: false };
    }
  }

  private *file({ name, type, contentId }: AttachedFile, data: Value, isInline: boolean): Generator<Buffer> {
    let chunks: Iterable<Buffer>;
    try {
      if (data.size > MAX_HELD) totalSize(data.chunks());
      chunks = data.size > MAX_HELD ? data.chunks() : [bytesOf(data)];
    } catch (error) {
      return void (yield* this.damaged(name, name, error));
    }
    const stated = MEDIA_TYPE.test(type) ? type : mimeTypes().lookup(name) || '';
    // Messages and multiparts may not be encoded, so an attached .eml goes as plain bytes under its name.
    const isComposite = /^(message|multipart)\//i.test(stated);
    const fileName =
      /^message\/rfc822$/i.test(stated) && !/\.eml$/i.test(name) ? `${name || 'message'}.eml` : name;
    const header = [
      `Content-Type: ${isComposite || !stated ? 'application/octet-stream' : stated}\r\n`,
      disposition(isInline ? 'inline' : 'attachment', fileName),
      contentId && `Content-ID: <${contentId.replace(/[^!-~]|[<>]/g, '')}>\r\n`,
    ];
    yield* binaryEntity(header.join(''), chunks);
  }

  private *attachedItem(item: Item, name: string): Generator<Buffer> {
    const scratch = new Scratch(this.conversion.settings.buffers);
    try {
      const message = scratch.keep(toMime(item, this.conversion, this.depth + 1, this.fields));
      const title = name || new Fields(item, this.fields).subject;
      yield Buffer.from(
        `Content-Type: message/rfc822\r\n${disposition('attachment', nameOfItem(title))}\r\n`,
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
    return stub(name, 'it is damaged');
  }

  /** One part needs no multipart around it. Each depth has boundaries of its own. */
  private *multipart(subtype: string, parts: Entity[]): Generator<Buffer> {
    if (parts.length === 1) return void (yield* concatenated(parts));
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

function textEntity(type: string, { bytes, charset }: BodyText): Entity {
  const header = `Content-Type: ${type}${charset ? `; charset=${charset}` : ''}\r\n`;
  return NEEDS_ENCODING.test(bytes.toString('latin1'))
    ? binaryEntity(header, [bytes])
    : [Buffer.from(`${header}\r\n`), bytes];
}

function* binaryEntity(header: string, chunks: Iterable<Buffer>): Generator<Buffer> {
  yield Buffer.from(`${header}Content-Transfer-Encoding: base64\r\n\r\n`);
  yield* toBase64(chunks, '\r\n');
}

function stub(name: string, reason: string): Entity {
  const header = `Content-Type: application/octet-stream\r\n${disposition('attachment', name)}`;
  return [Buffer.from(`${header}${ABSENCE_FIELD}: ${encodeText(reason)}\r\n\r\n`)];
}

function disposition(kind: string, name: string): string {
  return `Content-Disposition: ${kind}${name && encodeParameter('filename', name)}\r\n`;
}
