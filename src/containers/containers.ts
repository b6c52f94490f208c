/* eslint-disable @typescript-eslint/no-require-imports */
// The table of parts that hold parts. To add a format, write its reader and give it a row.
import { peek } from '../mime/bytes/source';
import { decodeRaw } from '../mime/charsets/charsets';
import { unescapePercents } from '../mime/header/encoded-words';
import { type Part, fieldText, fileNameOf, isMultipart } from '../mime/part';
import { startOf } from '../mime/part-content';
import { usualSuffix } from '../mime/selection/suffixes';
import { absenceOf } from '../mime/stubs';
import { COMPOUND_FILE_SIGNATURE, TNEF_SIGNATURE } from '../outlook/signatures';
import { baseName } from '../system/files/file-names';
import { isCompressedData, isSignedData } from './encryption';
import { holdsMessage, openForwarded } from './forwarded';
import { mayHoldPictures, openPictures } from './pasted-pictures';
import { isRtfBody, openRtfBody } from './rtf-body';
import { mayHaveScrubbedFiles, openScrubbedFiles } from './scrubbed-files';
import { openSignedData } from './signed-data';
import { mayHoldBlocks, openUuencoded } from './uuencoded-blocks';

/**
 * How much is opened: only the `envelopes` that hide a message's own text, all that `-deep` opens, or
 * beyond that everything in which `-attachments` may find `files`.
 */
export type OpeningLevel = (typeof LEVELS)[number];

const LEVELS = ['envelopes', 'deep', 'files'] as const;

interface Container {
  name: string;
  /** The least level at which it is opened. */
  level: OpeningLevel;
  recognises(part: Part): boolean;
  /** Gives the part its children. */
  open(part: Part): void;
}

/** Outlook calls it winmail.dat, and some gateways win.dat or ATT00001.dat. */
const TNEF_NAME = /^(winmail|win|att\d+)\.dat$/i;
/** The usual compound files, which are not worth looking into unless they are called .msg. */
const OFFICE_NAME = /\.(do[ct]|xl[st]|pp[st]|vsd|pub|mpp|msi)$/i;

/** The first row that recognises a part opens it. Outlook's readers are loaded only when they are needed. */
const CONTAINERS: Container[] = [
  {
    name: 'forwarded mail',
    level: 'deep',
    recognises: (part) => holdsMessage(part) && absenceOf(part) === undefined,
    open: openForwarded,
  },
  {
    name: 'winmail.dat',
    level: 'envelopes',
    recognises: (part) =>
      (part.subtype.endsWith('ms-tnef') || TNEF_NAME.test(fileNameOf(part) ?? '')) &&
      startOf(part).startsWith(TNEF_SIGNATURE),
    open: (...args) => (require('./winmail') as typeof import('./winmail')).openTnef(...args),
  },
  {
    name: '.msg',
    level: 'deep',
    recognises: (part) =>
      part.type === 'application' &&
      !OFFICE_NAME.test(fileNameOf(part) ?? '') &&
      startsWithCompoundFile(part),
    open: (...args) => (require('./attached-msg') as typeof import('./attached-msg')).openMsg(...args),
  },
  {
    name: 'S/MIME',
    level: 'envelopes',
    recognises: (part) => isSignedData(part) || isCompressedData(part),
    open: openSignedData,
  },
  { name: 'RTF body', level: 'envelopes', recognises: isRtfBody, open: openRtfBody },
  {
    name: 'Pipermail',
    level: 'deep',
    recognises: mayHaveScrubbedFiles,
    open: (part) => [openUuencoded, openScrubbedFiles].forEach((open) => open(part)),
  },
  { name: 'uuencode', level: 'deep', recognises: mayHoldBlocks, open: openUuencoded },
  { name: 'pasted pictures', level: 'files', recognises: mayHoldPictures, open: openPictures },
];

const OPENED_AT = new Map(
  LEVELS.map((level, index) => [level, CONTAINERS.filter((each) => LEVELS.indexOf(each.level) <= index)]),
);

/** Opens the containers at and below `part`, at every level, as subparts. */
export function openContainers(part: Part, level: OpeningLevel): void {
  if (!isMultipart(part) && part.children.length === 0)
    OPENED_AT.get(level)
      ?.find((each) => each.recognises(part))
      ?.open(part);
  if (level === 'files' && part.subtype === 'related') nameByLocation(part);
  for (const child of part.children) openContainers(child, level);
}

/** Base64 is compared as it stands, which spares most attachments a decoder. */
function startsWithCompoundFile(part: Part): boolean {
  if (part.encoding === 'base64') return peek(part, part.start, 16).trimStart().startsWith('0M8R4KGx');
  return startOf(part).startsWith(COMPOUND_FILE_SIGNATURE);
}

/** A saved page (RFC 2557) gives its pictures and styles no name but the URL that they came from. */
function nameByLocation({ children }: Part): void {
  for (const part of children.slice(1)) {
    const [path = ''] = fieldText(part, 'content-location')?.replace(/\s/g, '').split(/[?#]/) ?? [];
    const raw = Buffer.from(
      /^(cid|data):/i.test(path) ? '' : baseName(path.replace(/^\w+:\/\/[^/]*/, '')),
    ).toString('latin1');
    const name = decodeRaw(unescapePercents(raw), undefined, part.context.charset);
    if (name) part.derivedName = name.includes('.') ? name : name + usualSuffix(part);
  }
}
