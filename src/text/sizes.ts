import { Failure } from '../system/errors';

/** Such as 300, 10k, 1.5M or 2MiB. */
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([kmg])(i)?)?b?$/i;

/** A k is a thousand, as in the sizes that list gives. `taker` is the switch or field, for the error. */
export function bytesIn(text: string, taker: string): number {
  const [, number, unit = ' ', binary] = SIZE.exec(text) ?? [];
  if (!number)
    throw new Failure(`${taker} takes a number of bytes, such as 300, 10k or 2M, and not "${text}"`);
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** ' kmg'.indexOf(unit.toLowerCase()));
}
