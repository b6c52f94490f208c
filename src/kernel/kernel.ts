// Loads the kernel, puts messages into its memory, and reads its table. assembly/ has its source.
import type { ReadSettings } from '../mime/scan-context';
import { instantiate } from '../system/libraries';
import { Alphabet } from './alphabet';
import { hostFunctions } from './host';
import type { KernelLayout, Places, Probe, Search } from './orders';
import * as protocol from './protocol';

/** As in assembly/exports.ts. */
interface Exports {
  memory: WebAssembly.Memory;
  INPUT: { value: number };
  TABLE: { value: number };
  LETTERS: { value: number };
  FIELD_NAMES: { value: number };
  PROBE_TEXTS: { value: number };
  HEADING: { value: number };
  outputStart(): number;
  setWords(
    first: bigint,
    inner: bigint,
    last: bigint,
    byLinks: bigint,
    byNumbered: bigint,
    byLettered: bigint,
  ): void;
  addProbe(
    kind: number,
    words: bigint,
    places: number,
    besideFrom: number,
    least: number,
    limit: number,
  ): void;
  probe(count: number): void;
  describe(count: number, layout: number, setting: number): void;
}

/** The fields of a row of the table, each of 32 bits. */
const START = 0;
const END = 1;
const NUMBER = 2;
const FLAGS = 3;
const FAILED_PROBES = 4;
const TEXT_END = 5;
const ROW_LENGTH = 6;
/** No line is as long. */
const NO_WIDTH = 1 << 30;
const PROBE_KINDS = {
  words: protocol.WORDS_PROBE,
  lacksText: protocol.LACKS_TEXT_PROBE,
  bareName: protocol.BARE_NAME_PROBE,
  inside: protocol.INSIDE_PERIOD_PROBE,
  outside: protocol.OUTSIDE_PERIOD_PROBE,
};

/** One run's kernel, with a memory of its own. */
export class Kernel {
  readonly memory: Buffer;
  /** Where in `memory` the bytes of the next message go. There is room for `MAX_MESSAGE` of them, unless it `isFull`. */
  position: number;
  rowCount: number = 0;
  private readonly exports: Exports;
  private readonly table: Uint32Array;
  private readonly inputStart: number;
  private readonly outputStart: number;
  private readonly fieldNames: string[] = [];

  constructor(
    settings: ReadSettings,
    search: Search | undefined,
    private readonly layout: KernelLayout | undefined,
  ) {
    const alphabet = search && new Alphabet(search);
    const host = hostFunctions(() => this.memory, settings, alphabet, layout);
    this.exports = instantiate('kernel', { host }) as Exports;
    const { memory, INPUT, TABLE } = this.exports;
    this.memory = Buffer.from(memory.buffer);
    this.table = new Uint32Array(memory.buffer, TABLE.value, protocol.MAX_ROWS * ROW_LENGTH);
    this.inputStart = INPUT.value;
    this.outputStart = this.exports.outputStart();
    this.position = this.inputStart;
    if (alphabet) this.setSearch(search.probes, alphabet);
  }

  get isFull(): boolean {
    return this.position - this.inputStart >= protocol.FULL_INPUT || this.rowCount === protocol.MAX_ROWS;
  }

  clear(): void {
    this.position = this.inputStart;
    this.rowCount = 0;
  }

  /** Gives a row to the `length` bytes at `position`. With none, the kernel says nothing of the message. */
  addRow(length: number, number: number, flags: number): void {
    const { table } = this;
    const row = this.rowCount++ * ROW_LENGTH;
    table[row + START] = this.position;
    this.position += length;
    table[row + END] = this.position;
    table[row + NUMBER] = number;
    table[row + FLAGS] = flags;
  }

  /** Answers the probes for every row. */
  probe(): void {
    this.exports.probe(this.rowCount);
  }

  /** A bit for each probe whose answer is no. */
  failedProbesOf(row: number): number {
    return this.table[row * ROW_LENGTH + FAILED_PROBES] as number;
  }

  /** Takes back the flag `WANTS_TEXT`. */
  forgoText(row: number): void {
    const flags = row * ROW_LENGTH + FLAGS;
    this.table[flags] = (this.table[flags] as number) & ~protocol.WANTS_TEXT;
  }

  /** Writes the text of the rows that want it, where it can. They are all from the mailbox of this name. */
  describe(mailbox: string): void {
    const { layout, exports, rowCount } = this;
    if (layout?.name === 'parts') exports.describe(rowCount, protocol.PART_LISTING, layout.bytesPerKilo);
    if (layout?.name === 'summary') exports.describe(rowCount, protocol.SUMMARY, 0);
    if (layout?.name !== 'letter') return;
    const heading = layout.headingOf(mailbox);
    const fits = Buffer.byteLength(heading) < protocol.MAX_HEADING;
    this.memory.write(fits ? `${heading}\0` : '\0', exports.HEADING.value);
    exports.describe(rowCount, protocol.LETTER, Math.min(layout.width, NO_WIDTH));
  }

  hasFlag(row: number, flag: number): boolean {
    return ((this.table[row * ROW_LENGTH + FLAGS] as number) & flag) !== 0;
  }

  /** The text of the rows from `first` up to but not including `end`, in UTF-8. */
  textOf(first: number, end: number): Uint8Array {
    const offsetOf = (row: number): number =>
      this.outputStart + (row === 0 ? 0 : (this.table[(row - 1) * ROW_LENGTH + TEXT_END] as number));
    return new Uint8Array(this.memory.subarray(offsetOf(first), offsetOf(end)));
  }

  private setSearch(probes: Probe[], alphabet: Alphabet): void {
    const { exports } = this;
    const { letters, ends, added } = alphabet;
    new BigUint64Array(exports.memory.buffer, exports.LETTERS.value, letters.length).set(letters);
    exports.setWords(
      ends.first,
      ends.inner,
      ends.last,
      added.byLinks,
      added.byNumberedLists,
      added.byLetteredLists,
    );
    for (const [index, probe] of probes.entries()) {
      const kind = PROBE_KINDS[probe.kind];
      if ('least' in probe) {
        exports.addProbe(kind, 0n, 0, 0, probe.least, probe.limit);
        continue;
      }
      if (probe.kind === 'lacksText')
        this.memory.write(probe.text, exports.PROBE_TEXTS.value + index * protocol.MAX_PROBE_TEXT, 'latin1');
      const words = probe.kind === 'words' ? alphabet.bitsOf(probe.words) : 0n;
      const places = this.maskOf(probe.places);
      const sender = probe.places.senderStandsIn ? this.maskOf({ fields: ['sender'] }) : 0;
      exports.addProbe(kind, words, places, places & ~sender, 0, 0);
    }
  }

  private maskOf({ fields, text, files }: Places): number {
    let mask = (text ? 1 << protocol.TEXT_PLACE : 0) | (files ? 1 << protocol.FILES_PLACE : 0);
    for (const name of fields) {
      if (!this.fieldNames.includes(name)) this.fieldNames.push(name);
      const place = protocol.FIRST_FIELD_PLACE + this.fieldNames.indexOf(name);
      this.memory.write(
        `${name}:`,
        this.exports.FIELD_NAMES.value + place * protocol.MAX_FIELD_NAME,
        'latin1',
      );
      mask |= 1 << place;
    }
    return mask;
  }
}
