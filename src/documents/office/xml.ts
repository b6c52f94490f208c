// Streams XML past a handler. Elements and attributes are named without their prefixes.
import type { ByteStream } from '../../sources/streams/byte-stream';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import { utf16Form } from '../../system/files/files';
import { saxes } from '../../system/libraries';

export type AttributeOf = (name: string) => string | undefined;

/** `path` has the names of the elements that are open, the one at hand last. */
export interface XmlHandler {
  open?(name: string, attribute: AttributeOf, path: readonly string[]): void;
  text?(text: string, path: readonly string[]): void;
  close?(name: string, path: readonly string[]): void;
}

/** Programs write control characters that XML forbids. They cost nothing. */
const HARMLESS_FAULT = /disallowed character|malformed character entity|duplicate attribute|XML declaration/;
const ROOT_ELEMENT = /<(?:[\w.-]+:)?([\w.-]+)[\s/>]/;
const COMMENT = /<!--[^]*?-->/g;
const DECLARED_ENCODING = /^<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-125\d)["']/i;

/** `head` has one character for each byte. */
export function rootOf(head: string): string | undefined {
  return ROOT_ELEMENT.exec(head.replaceAll('\0', '').replace(COMMENT, ''))?.[1];
}

/** It reads on after a fault in the XML, and throws at the end. `onBytes` hears how much has been unpacked. */
export async function readXml(
  content: ByteStream,
  handler: XmlHandler,
  onBytes?: (count: number) => void,
): Promise<void> {
  const parser = new (saxes().SaxesParser)();
  const path: string[] = [];
  let isDamaged = false;
  // The parser holds a text or a tag until it is whole.
  let held = 0;
  const onText = (text: string): void => handler.text?.(text, path);
  parser.on('opentag', ({ name, attributes }) => {
    held = 0;
    path.push(localName(name));
    handler.open?.(localName(name), (wanted) => valueIn(attributes, wanted), path);
  });
  parser.on('closetag', ({ name }) => {
    handler.close?.(localName(name), path);
    path.pop();
  });
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('error', ({ message }) => (isDamaged ||= !HARMLESS_FAULT.test(message)));
  const { head } = content;
  const decoder = new TextDecoder(
    utf16Form(Buffer.from(head.slice(0, 6), 'latin1')) ?? DECLARED_ENCODING.exec(head)?.[1],
  );
  for await (const chunk of content.chunks()) {
    onBytes?.(chunk.length);
    held += chunk.length;
    if (held > DOCUMENT_LIMITS.characters) throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  parser.close();
  if (content.damage || isDamaged) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function valueIn(attributes: Record<string, string>, wanted: string): string | undefined {
  if (wanted in attributes) return attributes[wanted];
  for (const name in attributes) if (localName(name) === wanted) return attributes[name];
  return undefined;
}
