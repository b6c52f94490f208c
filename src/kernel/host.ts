// The engine's answers to what the kernel asks. assembly/host.ts describes each question.
import { localZoneNow } from '../dates/zones';
import { memoryRange } from '../mime/bytes/source';
import { decodeText, familyOf } from '../mime/charsets/charsets';
import { timeOf } from '../mime/header/envelope';
import type { Part } from '../mime/part';
import { textChunks } from '../mime/part-content';
import { type ReadSettings, newScanContext } from '../mime/scan-context';
import { scanMessage } from '../mime/scanner';
import { unescaped } from '../render/html/events';
import { remembered } from '../system/memo';
import type { Alphabet } from './alphabet';
import type { Cell, KernelLayout } from './orders';
import {
  ASCII_BASED,
  BODY_CELL,
  DESCRIPTION_CELL,
  FIELD_CELL,
  SENDER_CELL,
  SHIFTING,
  SUBJECT_CELL,
  UTF8,
  WESTERN,
  WIDE,
} from './protocol';

const CHARSETS = { utf8: UTF8, western: WESTERN, asciiBased: ASCII_BASED, shifting: SHIFTING, wide: WIDE };
const NO_ANSWER = -1;

const referenceText = remembered((written) => unescaped(written, false));

/** `memory` gives the kernel's memory, which is there only once the kernel has these functions. */
export function hostFunctions(
  memory: () => Buffer,
  settings: ReadSettings,
  alphabet: Alphabet | undefined,
  layout: KernelLayout | undefined,
): Record<string, (...values: number[]) => number> {
  const rawText = (start: number, end: number): string => memory().toString('latin1', start, end);
  const write = (text: string, target: number, room: number): number =>
    Buffer.byteLength(text) > room ? NO_ANSWER : memory().write(text, target, room);
  /** Whatever goes wrong here does so again when the engine has the message, and is reported then. */
  const fromPart = (start: number, end: number, failed: number, read: (part: Part) => number): number => {
    const context = newScanContext(settings);
    try {
      return read(scanMessage(memoryRange(memory().subarray(start, end)), context));
    } catch {
      return failed;
    } finally {
      context.scratch.close();
    }
  };
  const cells = cellsOf(layout);
  return {
    charsetOfLabel: (start, end) => CHARSETS[familyOf(rawText(start, end))],
    textOfPart: (start, end, target, room) =>
      fromPart(start, end, NO_ANSWER, (part) => write([...textChunks(part)].join(''), target, room)),
    textOfBytes: (label, labelEnd, start, end, target, room) =>
      write(decodeText(memory().subarray(start, end), rawText(label, labelEnd), undefined), target, room),
    textOfReference: (start, end, target, room) => write(referenceText(rawText(start, end)), target, room),
    textOfCell: (cell, start, end, target, room) =>
      fromPart(start, end, NO_ANSWER, (heading) => write(cells[cell]?.(heading) ?? '', target, room)),
    timeOfHeader: (start, end) => fromPart(start, end, NaN, (heading) => timeOf(heading) ?? NaN),
    localZoneAt: localZoneNow(),
    symbolsOfCharacter: (code) => alphabet?.symbolsOf(code) ?? 0,
  };
}

function cellsOf(layout: KernelLayout | undefined): Partial<Record<number, Cell>> {
  if (layout?.name === 'summary') return { [SENDER_CELL]: layout.senderOf, [SUBJECT_CELL]: layout.subjectOf };
  if (layout?.name === 'letter') return { [FIELD_CELL]: layout.fieldOf, [BODY_CELL]: layout.bodyOf };
  return { [DESCRIPTION_CELL]: layout?.descriptionOf };
}
