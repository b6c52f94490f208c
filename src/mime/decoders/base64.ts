import { CR, LF } from '../bytes/source';
import { CUT_SHORT, type Decoded, type Decoder, type OutputSpace, ZERO_RUN, ZEROED } from './decoder';

const EQUALS = 0x3d;
/** A line is judged by this many characters, so one of any length can be streamed. */
const SAMPLE = 256;
const PURE = /^[A-Za-z0-9+/=]+$/;
const RULE = /^(?:([-_*~#])\1|={4})/;
const WORDS = /(?:^|\s)[A-Z]?[a-z]{2,}[,.:]? [A-Z]?[a-z]+(?:[\s,.:!?]|$)/;
const ONE_WORD = /^[A-Z]?[a-z]{1,15}$/;
const LONG_RUN = /[A-Za-z0-9+/]{32}/;

/** Whether a body that claims to be base64 starts as ordinary text instead. */
export function isPlainlyNotBase64(start: string): boolean {
  const firstLine = /\S.*/.exec(start)?.[0] ?? '';
  return (
    !LONG_RUN.test(start) &&
    !/=\s*$/.test(start) &&
    (WORDS.test(firstLine) || /^<|[\x80-\xff]/.test(firstLine))
  );
}

/**
 * Accepts any line length, stray characters, missing padding and padding in the middle. Text that a
 * mailing list added below the data is left out.
 */
export class Base64Decoder implements Decoder {
  private fault: string | undefined;
  private hasZeros: boolean = false;
  /** Characters that do not yet make a group of four. */
  private carry: string = '';
  private state: 'data' | 'padded' | 'interrupted' | 'finished' = 'data';
  private midLine: 'data' | 'skipped' | undefined;
  private isAfterBlank: boolean = false;
  private hasInnerBlanks: boolean = false;
  private lineCount: number = 0;
  private firstLength: number = 0;
  private lastLength: number = 0;

  /** `isUnterminated` says that the input may have been cut off. */
  constructor(private readonly isUnterminated: boolean) {}

  get damage(): string | undefined {
    return this.hasZeros ? ZEROED : this.fault;
  }

  decode(input: Buffer, isLast: boolean, space: OutputSpace): Decoded {
    const isInStep = this.state === 'data' && this.carry === '' && !this.midLine && !this.isAfterBlank;
    return (isInStep && this.regularLines(input, isLast, space)) || this.anyLines(input, isLast, space);
  }

  /** The fast path: lines of one length, decoded natively. A stray character shows as a short result. */
  private regularLines(input: Buffer, isLast: boolean, space: OutputSpace): Decoded | undefined {
    const stride = input.indexOf(LF) + 1;
    const hasCr = input[stride - 2] === CR;
    const length = stride - (hasCr ? 2 : 1);
    if (length < 32 || length > SAMPLE || length % 4 !== 0) return undefined;
    let used = stride;
    while (used + stride <= input.length && input[used + stride - 1] === LF) used += stride;
    if (hasCr && !endsLinesWithCr(input, stride, used)) return undefined;
    // The last line is left to the careful path, which also judges how the input ends.
    if ((isLast && used === input.length) || input[used - stride + length - 1] === EQUALS) used -= stride;
    if (used < 4 * stride) return undefined;
    const lines = input.subarray(0, used);
    // Node would take these two for base64url.
    if (lines.includes(0x2d) || lines.includes(0x5f)) return undefined;
    const output = space.withRoomFor(used);
    const size = output.write(lines.toString('latin1'), 'base64');
    if (size !== ((used / stride) * length * 3) / 4) return undefined;
    this.lineCount += used / stride;
    this.firstLength ||= length;
    this.lastLength = length;
    return { output: output.subarray(0, size), used };
  }

  private anyLines(input: Buffer, isLast: boolean, space: OutputSpace): Decoded {
    const text = input.toString('latin1');
    this.hasZeros ||= text.includes(ZERO_RUN);
    let data = this.carry;
    let used = 0;
    while (used < text.length) {
      const newline = text.indexOf('\n', used);
      if (newline < 0 && !isLast && (used > 0 || text.length < SAMPLE)) break;
      const end = newline < 0 ? text.length : newline + 1;
      const line = text.slice(used, end);
      const kind = this.midLine ?? this.classify(line.slice(0, SAMPLE).trim());
      if (kind === 'data') {
        data += line;
        const last = line.trimEnd().at(-1);
        if (last) this.state = last === '=' ? 'padded' : 'data';
      }
      this.midLine = newline < 0 ? kind : undefined;
      used = end;
    }
    return { output: this.convert(data, isLast, space), used };
  }

  private classify(line: string): 'data' | 'skipped' {
    if (line === '') {
      this.isAfterBlank = this.firstLength > 0;
      return 'skipped';
    }
    if (this.state === 'finished') return 'skipped';
    if (this.state === 'interrupted' ? !this.resumes(line) : this.isProse(line)) {
      this.state = this.state === 'padded' ? 'finished' : 'interrupted';
      return 'skipped';
    }
    if (this.state === 'interrupted' && this.firstLength > 0)
      this.fault = 'its base64 is interrupted by other text';
    this.hasInnerBlanks ||= this.isAfterBlank;
    this.isAfterBlank = false;
    this.lineCount++;
    this.firstLength ||= line.length;
    this.lastLength = line.length;
    return 'data';
  }

  private isProse(line: string): boolean {
    if (RULE.test(line)) return true;
    const mayHaveEnded = this.state === 'padded' || this.isAfterBlank;
    if (PURE.test(line)) return mayHaveEnded && ONE_WORD.test(line) && !this.mayBeLastLine(line);
    return this.state === 'padded' || WORDS.test(line) || (mayHaveEnded && !LONG_RUN.test(line));
  }

  /** Where blank lines stand between the lines of data, the last and shorter one may well look like a word. */
  private mayBeLastLine(line: string): boolean {
    const isUnfinished =
      this.state === 'data' && this.lastLength === this.firstLength && this.firstLength >= 60;
    const isSpaced = this.hasInnerBlanks || this.lineCount === 1;
    return isUnfinished && isSpaced && (this.lineCount * this.firstLength + line.length) % 4 === 0;
  }

  private resumes(line: string): boolean {
    if (!PURE.test(line) || RULE.test(line)) return false;
    return (
      this.firstLength === 0 || (line.length === this.firstLength && this.lastLength === this.firstLength)
    );
  }

  /** Padding ends a group wherever it stands. */
  private convert(data: string, isLast: boolean, space: OutputSpace): Buffer {
    const runs = data.replace(/[^A-Za-z0-9+/=]+/g, '').split(/=+/);
    const open = runs.pop() ?? '';
    const whole = isLast ? open.length : open.length - (open.length % 4);
    this.carry = open.slice(whole);
    const output = space.withRoomFor(data.length);
    let size = 0;
    for (const run of [...runs, open.slice(0, whole)]) {
      if (run.length % 4 === 1) this.fault ??= `${CUT_SHORT} or damaged`;
      size += output.write(run, size, 'base64');
    }
    if (isLast && this.isUnterminated && this.state === 'data' && this.endsAbruptly(open))
      this.fault = CUT_SHORT;
    return output.subarray(0, size);
  }

  /** Whole data nearly always ends in padding, or in a shorter line with its line break. */
  private endsAbruptly(open: string): boolean {
    const isFullLine = this.lastLength === this.firstLength && this.lastLength >= 60;
    return open.length % 4 !== 0 || this.midLine === 'data' || (isFullLine && !this.isAfterBlank);
  }
}

function endsLinesWithCr(input: Buffer, stride: number, end: number): boolean {
  for (let at = stride - 2; at < end; at += stride) if (input[at] !== CR) return false;
  return true;
}
