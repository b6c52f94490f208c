import { CUT_SHORT, type Decoded, type Decoder, type OutputSpace } from './decoder';

export const BEGIN_LINE = /^begin(-base64)? +[0-7]{3,4} +(\S.*)/;
const MAX_LINE = 1024;

/** Whether a line is uuencoded data. Relays strip its trailing blanks, and some encoders add a checksum. */
export function isUuencodedLine(line: string): boolean {
  const size = (line.charCodeAt(0) - 0x20) & 0x3f;
  return /^[ -`]+$/.test(line) && line.trimEnd().length <= 1 + Math.ceil(size / 3) * 4 + 2;
}

/** Decodes the lines between `begin` and `end`. */
export class UuencodeDecoder implements Decoder {
  damage: string | undefined = CUT_SHORT;
  private hasBegun: boolean = false;
  private hasEnded: boolean = false;

  decode(input: Buffer, isLast: boolean, space: OutputSpace): Decoded {
    const text = input.toString('latin1');
    const used = isLast
      ? text.length
      : text.lastIndexOf('\n') + 1 || (text.length > MAX_LINE ? text.length : 0);
    const lines = text.slice(0, used).split(/\r?\n/);
    const output = space.withRoomFor(lines.length * 66);
    let size = 0;
    for (const line of lines) {
      if (this.hasEnded) break;
      if (!this.hasBegun) {
        // The begin line is sometimes left out, since the MIME header already names the file.
        this.hasBegun = BEGIN_LINE.test(line) || (line.length === 61 && isUuencodedLine(line));
      }
      if (!this.hasBegun) continue;
      if (line.trimEnd() === 'end' || line === '`') this.damage = undefined;
      this.hasEnded = line.trimEnd() === 'end';
      if (isUuencodedLine(line)) size += decodeLine(line, output, size);
    }
    return { output: output.subarray(0, size), used };
  }
}

function decodeLine(line: string, output: Buffer, offset: number): number {
  const sextet = (index: number): number =>
    index < line.length ? (line.charCodeAt(index) - 0x20) & 0x3f : 0;
  const size = sextet(0);
  for (let done = 0, at = 1; done < size; done += 3, at += 4) {
    const bits = (sextet(at) << 18) | (sextet(at + 1) << 12) | (sextet(at + 2) << 6) | sextet(at + 3);
    output[offset + done] = bits >> 16;
    output[offset + done + 1] = bits >> 8;
    output[offset + done + 2] = bits;
  }
  return size;
}
