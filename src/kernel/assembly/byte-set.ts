// A set of ASCII bytes that can be asked about 16 bytes at once.

/** For each low half of a byte, a bit for each high half that makes a member with it. */
@unmanaged
export class ByteSet {
  add(byte: u32): void {
    const place = changetype<usize>(this) + (byte & 0xf);
    store<u8>(place, load<u8>(place) | (1 << ((byte >> 4) as u8)));
  }

  /** A bit for each of the bytes that is a member. */
  membersAmong(bytes: v128): i32 {
    const allowed = v128.swizzle(v128.load(changetype<usize>(this)), v128.and(bytes, i8x16.splat(0xf)));
    const own = v128.swizzle(
      i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0),
      i8x16.shr_u(bytes, 4),
    );
    return i8x16.bitmask(i8x16.ne(v128.and(allowed, own), i8x16.splat(0)));
  }
}

export const BYTE_SET_SIZE = 16;
