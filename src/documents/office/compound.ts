// Documents in a compound file: those of Office before 2007, and the objects that are embedded in a document.
import { memoryRange } from '../../mime/bytes/source';
import { bytesOf } from '../../outlook/mapi/item';
import { CompoundFile, type Storage } from '../../outlook/msg/compound-file';
import { fileInStreams } from '../../outlook/placed-objects';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import type { Collector } from '../collector';
import { readDoc } from './doc';
import type { StreamOf } from './office-art';
import { readPpt } from './ppt';
import { readXls } from './xls';

/** Each is known by its main stream. Office keeps a newer document in a compound file too, if it has a password. */
const READERS: Record<string, (stream: StreamOf, collector: Collector) => void> = {
  encryptedpackage: (_, collector) => collector.addFault(DOCUMENT_FAULTS.locked),
  worddocument: readDoc,
  workbook: (stream, collector) => readXls(stream('workbook'), collector),
  book: (stream, collector) => readXls(stream('book'), collector),
  'powerpoint document': readPpt,
};
/** Where Word and Excel keep an embedded object. */
const OBJECT_POOL = 'ObjectPool';
const EXCEL_OBJECT = /^MBD[\dA-F]{8}$/i;
/** PowerPoint keeps its macros as it does an object. */
const MACROS = 'VBA';
const FORMULA = 'equation native';
const CONTROL = /^\x03ocx(name|data)$/;
/** Where Excel keeps its controls. */
const CONTROLS = 'ctls';
export const UNREAD_CONTROL = 'has an ActiveX control, whose text cannot be read';

export function readCompoundDocument(bytes: Buffer, collector: Collector): void {
  readStorage(new CompoundFile(memoryRange(bytes)).root(), collector, 0);
}

function readStorage({ streams, storages }: Storage, collector: Collector, depth: number): void {
  if (depth > DOCUMENT_LIMITS.depth) throw new DocumentFault(DOCUMENT_FAULTS.tooDeep);
  const byName = new Map(Array.from(streams, ([name, stream]) => [name.toLowerCase(), stream]));
  const read = Object.entries(READERS).find(([name]) => byName.has(name))?.[1];
  if (!read) return storages.has(MACROS) ? undefined : readObject(streams, collector, depth);
  collector.guarded(() => read((name) => bytesOf(byName.get(name.toLowerCase())), collector));
  if (byName.has(CONTROLS)) collector.addFault(UNREAD_CONTROL);
  const objects = [
    ...(storages.get(OBJECT_POOL)?.storages ?? []),
    ...[...storages].filter(([name]) => EXCEL_OBJECT.test(name)),
  ];
  for (const [, object] of objects) collector.guarded(() => readStorage(object, collector, depth + 1));
}

function readObject(streams: Storage['streams'], collector: Collector, depth: number): void {
  const names = [...streams.keys()].map((name) => name.toLowerCase());
  // The document has a picture of a formula, which is counted.
  if (names.includes(FORMULA)) return;
  if (names.some((name) => CONTROL.test(name))) return collector.addFault(UNREAD_CONTROL);
  const file = fileInStreams(streams, undefined);
  if (file) return collector.addFile(file.name ?? `object${file.suffix}`, file.bytes);
  // The streams whose names start with a control character only describe the object.
  const hasContent = depth === 0 || names.some((name) => name >= ' ' || name === '\x01ole10native');
  if (hasContent)
    collector.addFault(
      depth === 0 ? DOCUMENT_FAULTS.unknown : 'has an object in a format that cannot be read',
    );
}
