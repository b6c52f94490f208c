import { unescapePercents } from '../header/encoded-words';
import { type Part, descendants, fieldText } from '../part';
import { textChunks } from '../part-content';
import { effectiveType } from './suffixes';

/** Where HTML draws a picture from: an attribute such as src, or url() in a style. A link draws nothing. */
const PICTURE_SOURCE =
  /(?:\b(?:src|srcset|background|poster)\s*=\s*|\burl\(\s*)(?:"([^"]{1,2000})"|'([^']{1,2000})'|([^\s"'<>)]{1,2000}))/gi;
const OVERLAP = 2100;

/** Whether the part is a picture that the message's HTML shows as part of itself, such as a logo. */
export function isEmbeddedPicture(part: Part): boolean {
  if (part.isPasted) return true;
  const addresses = addressesOf(part);
  if (addresses.length === 0 || !effectiveType(part).startsWith('image/')) return false;
  let message = part;
  while (message.parent && !message.parent.enclosed) message = message.parent;
  message.pictureSources ??= sourcesIn(message.parent ?? message);
  const sources = message.pictureSources;
  return addresses.some((address) => sources.has(address));
}

/** The addresses by which HTML may refer to a part (RFC 2392 and RFC 2557), in the form of `comparable`. */
export function addressesOf(part: Part): string[] {
  const id = fieldText(part, 'content-id')?.replace(/^<|>$/g, '');
  return [id && `cid:${id}`, fieldText(part, 'content-location')].flatMap((address) =>
    address ? comparable(address) : [],
  );
}

export function comparable(address: string): string {
  return unescapePercents(address.replace(/\s|&quot;/g, '').replaceAll('&amp;', '&')).toLowerCase();
}

function sourcesIn(message: Part): Set<string> {
  const sources = new Set<string>();
  for (const part of descendants(message).filter((each) => each.subtype === 'html')) {
    let text = '';
    for (const piece of textChunks(part)) {
      text = text.slice(-OVERLAP) + piece;
      for (const [, double, single, bare] of text.matchAll(PICTURE_SOURCE))
        sources.add(comparable(double ?? single ?? bare ?? ''));
    }
  }
  return sources;
}
