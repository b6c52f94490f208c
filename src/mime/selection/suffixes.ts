import { splitSuffix } from '../../system/files/file-names';
import { suffixOfType, typeOfName } from '../../system/files/file-types';
import { type Part, fileNameOf, isForwarded, isTextual, mediaType } from '../part';

/** Types whose first suffix in mime-types is not the usual one, or that it does not know. */
const SUFFIXES = new Map<string, string>(
  Object.entries({
    'application/ms-tnef': 'dat',
    'application/postscript': 'ps',
    'application/x-pdf': 'pdf',
    'application/x-zip-compressed': 'zip',
    'audio/mpeg': 'mp3',
    'image/jpeg': 'jpg',
    'image/jpg': 'jpg',
    'image/pjpeg': 'jpg',
    'message/partial': 'eml',
    'video/quicktime': 'mov',
  }),
);

const UNSPECIFIC_TYPE = /^(application|binary)\/(octet-stream|x-download|force-download|binary|unknown)$/;

/** The suffix, with its dot, that a file of the part's type usually has. */
export function usualSuffix(part: Part): string {
  if (isForwarded(part)) return '.eml';
  const type = mediaType(part);
  return `.${SUFFIXES.get(type) ?? suffixOfType(type) ?? (isTextual(part) ? 'txt' : 'bin')}`;
}

/** The part's type, or that of its name's suffix if the label only says "some bytes". */
export function effectiveType(part: Part): string {
  const type = mediaType(part);
  return (UNSPECIFIC_TYPE.test(type) && typeOfName(splitSuffix(fileNameOf(part) ?? '')[1])) || type;
}
