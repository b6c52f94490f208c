// The runs of text in a .doc that are not shown as they stand ([MS-DOC] 2.4.6.2).
import { ByteReader } from '../../outlook/byte-reader';
import { unlessDamaged } from '../../outlook/damage';

/** Bytes of the main stream that were deleted while changes were tracked, or that stand for a field of a form. */
export interface MarkedRun {
  start: number;
  end: number;
  /** For a field: where its data is in the stream Data. */
  formData?: number;
}

const PAGE = 512;
/** 2.6.1 */
const PROPERTY = { isDeleted: 0x0800, hasFormData: 0x0806, dataOffset: 0x6a03 };
/** The length of a property's value, by the top three bits of its number. 0 is for one that gives its own (2.2.5.1). */
const VALUE_SIZES = [1, 1, 2, 4, 2, 2, 0, 3];
/** The data of a field follows a header of this size (2.9.158). */
const DATA_HEADER = 68;
const DROP_DOWN = 2;
const NOTHING_CHOSEN = 25;

/** `pages` is the table of the pages in `main` that have the properties of characters. */
export function markedRunsIn(main: Buffer, pages: Buffer): MarkedRun[] {
  const runs: MarkedRun[] = [];
  const count = Math.floor((pages.length - 4) / 8);
  for (let index = 0; index < count; index++) {
    const number = pages.readUInt32LE(4 * (count + 1 + index)) & 0x3fffff;
    const page = main.subarray(number * PAGE, (number + 1) * PAGE);
    const runCount = page.readUInt8(PAGE - 1);
    for (let run = 0; run < runCount; run++) {
      const at = 2 * page.readUInt8(4 * (runCount + 1) + run);
      const values = at === 0 ? undefined : propertiesIn(page.subarray(at + 1, at + 1 + page.readUInt8(at)));
      const isOn = (property: number): boolean => ((values?.get(property) ?? 0) & 1) === 1;
      const start = page.readUInt32LE(4 * run);
      const end = page.readUInt32LE(4 * run + 4);
      if (isOn(PROPERTY.isDeleted)) runs.push({ start, end });
      else if (isOn(PROPERTY.hasFormData))
        runs.push({ start, end, formData: values?.get(PROPERTY.dataOffset) });
    }
  }
  return runs.sort((a, b) => a.start - b.start);
}

/** What a drop-down field shows. It is empty for any other field (2.9.78). */
export function choiceAt(data: Buffer, offset: number): string {
  const read = (): string | undefined => {
    const field = new ByteReader(data, offset + DATA_HEADER);
    const skipString = (): unknown => field.take(2 * field.number(2) + 2);
    const version = field.number(4);
    const bits = field.number(2);
    if (version !== 0xffffffff || (bits & 3) !== DROP_DOWN) return undefined;
    field.take(4);
    skipString();
    const chosen = (bits >> 2) & 31;
    const initial = field.number(2);
    // Its format, two texts of help and two macros come before the list.
    for (let skipped = 0; skipped < 5; skipped++) skipString();
    const length = field.take(6).readUInt16LE(2);
    const entries = Array.from({ length }, () => field.counted(2, 2).toString('utf16le'));
    return entries[chosen === NOTHING_CHOSEN ? initial : chosen];
  };
  return unlessDamaged(read) ?? '';
}

function propertiesIn(list: Buffer): Map<number, number> {
  const values = new Map<number, number>();
  for (let at = 0; at + 2 < list.length;) {
    const property = list.readUInt16LE(at);
    const size = VALUE_SIZES[property >> 13] || 1 + list.readUInt8(at + 2);
    if (size <= 4 && at + 2 + size <= list.length) values.set(property, list.readUIntLE(at + 2, size));
    at += 2 + size;
  }
  return values;
}
