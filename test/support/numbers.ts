/** Little-endian numbers in a row. `sizes` has a digit for each, which is its length in bytes. */
export function numbers(sizes, ...values) {
  return Buffer.concat(
    values.map((value, index) =>
      Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, Number(sizes[index])),
    ),
  );
}

export const inPieces = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(size * index, size * index + size),
  );
