import { compileGlob } from '../format/patterns';
import type { Criteria } from '../mime/selection/select-parts';
import { Failure } from '../system/errors';
import { mimeTypes } from '../system/libraries';
import { report } from '../terminal/output';
import type { CommonOptions } from './options';

/** Such as 300, 10k, 1.5M or 2MiB. */
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([kmg])(i)?)?b?$/i;
const TOP_LEVEL_TYPES = [
  'application',
  'audio',
  'font',
  'image',
  'message',
  'model',
  'multipart',
  'text',
  'video',
];

/** What the switches say about parts. A mistake in one is thrown here, before any mail is read. */
export function criteriaOf(options: CommonOptions & { attachments?: boolean }): Criteria {
  const { part, type, attachments, name, exclude, minsize, maxsize, embedded } = options;
  for (const each of type) warnOfSuffix(each);
  return {
    part,
    type,
    attachments,
    names: name.length > 0 ? name.map(compileGlob) : undefined,
    exclusions: exclude.length > 0 ? exclude.map(compileGlob) : undefined,
    sizes:
      (minsize ?? maxsize) === undefined
        ? undefined
        : [bytesIn(minsize, 'minsize') ?? 0, bytesIn(maxsize, 'maxsize') ?? Infinity],
    leavesEmbedded: !embedded,
  };
}

/** A k is a thousand, as in the sizes that list gives. */
function bytesIn(text: string | undefined, switchName: string): number | undefined {
  if (text === undefined) return undefined;
  const [, number, unit = ' ', binary] = SIZE.exec(text) ?? [];
  if (!number)
    throw new Failure(`-${switchName} takes a number of bytes, such as 300, 10k or 2M, and not "${text}"`);
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** ' kmg'.indexOf(unit.toLowerCase()));
}

function warnOfSuffix(type: string): void {
  const suffix = type.toLowerCase().replace(/^\*?\./, '');
  if (type.includes('/') || TOP_LEVEL_TYPES.includes(suffix)) return;
  const meant = mimeTypes().lookup(suffix);
  if (meant)
    report(`warning: "${type}" is a suffix and not a type; write -name '*.${suffix}' or -type ${meant}`);
}
