import { quotedForShell } from '../format/shell';
import { criteriaOf } from '../mime/selection/criteria';
import type { Criteria } from '../mime/selection/select-parts';
import { typeOfName } from '../system/files/file-types';
import { report } from '../terminal/output';
import type { CommonOptions } from './options';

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

type Options = CommonOptions & { attachments?: boolean };

/** What the switches say about parts. A mistake in one is thrown or warned of here, before any mail is read. */
export function checkedCriteriaOf(options: Options): Criteria {
  for (const each of options.type) warnOfSuffix(each);
  return criteriaOf(options);
}

function warnOfSuffix(type: string): void {
  const suffix = type.toLowerCase().replace(/^\*?\./, '');
  if (type.includes('/') || TOP_LEVEL_TYPES.includes(suffix)) return;
  const meant = typeOfName(suffix);
  if (meant)
    report(
      `warning: "${type}" is a suffix and not a type; write -name ${quotedForShell(`*.${suffix}`)} or -type ${meant}`,
    );
}
