import { compileGlob } from '../../text/patterns';
import { bytesIn } from '../../text/sizes';
import type { Criteria } from './select-parts';

export interface PartOptions {
  part: string[];
  type: string[];
  name: string[];
  exclude: string[];
  minsize: string | undefined;
  maxsize: string | undefined;
  embedded: boolean;
  prefer: string[];
  deep: boolean;
}

/** What the switches say about parts. */
export function criteriaOf(options: PartOptions & { attachments?: boolean; containing: string[] }): Criteria {
  const { part, type, attachments, name, exclude, minsize, maxsize, embedded } = options;
  return {
    part,
    type,
    attachments,
    names: name.length > 0 ? name.map(compileGlob) : undefined,
    exclusions: exclude.length > 0 ? exclude.map(compileGlob) : undefined,
    sizes:
      (minsize ?? maxsize) === undefined
        ? undefined
        : [
            bytesIn(minsize ?? '0', '-minsize'),
            maxsize === undefined ? Infinity : bytesIn(maxsize, '-maxsize'),
          ],
    leavesEmbedded: !embedded,
    needsWords: options.containing.length > 0,
  };
}
