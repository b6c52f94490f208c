import { isUtf8 } from 'node:buffer';
import { type Part, bestFirst } from '../part';
import { firstChunkOf } from '../part-content';
import { guessedCharset, isLegacyCharset } from './charsets';

const SAMPLE = 4096;
const MAX_PARTS_SAMPLED = 20;

/**
 * The charset of the raw bytes in a message's headers, which are too few to be judged alone: the first that
 * a part declares, or else a guess from all the headers and the start of each text.
 */
export function charsetOfMessage(root: Part): string | undefined {
  const parts = partsFrom(root).slice(0, MAX_PARTS_SAMPLED);
  const declared = parts.map((part) => part.parameters.get('charset')).find(isLegacyCharset);
  if (declared) return declared;
  const fields = parts
    .flatMap((part) => part.header.text.slice(0, 16 * SAMPLE).split('\n'))
    .map((line) => Buffer.from(`${line}\n`, 'latin1'));
  const texts = parts
    .filter((part) => part.type === 'text')
    .map((part) => Buffer.from(firstChunkOf(part, SAMPLE), 'latin1'));
  return guessedCharset(Buffer.concat([...fields, ...texts].filter((bytes) => !isUtf8(bytes))));
}

function partsFrom(part: Part): Part[] {
  return [part, ...bestFirst(part).flatMap(partsFrom)];
}
