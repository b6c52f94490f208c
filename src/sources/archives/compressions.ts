// The table of ways in which one file is packed.
import type { Decompressor } from '../input';

export interface Compression {
  suffixes: string[];
  start: RegExp;
  load: () => Promise<Decompressor>;
}

const GZIP_START = /^\x1f\x8b\x08/;
/** pzstd starts with a frame that is to be skipped. */
const ZSTD_START = /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/;
const XZ_START = /^\xfd7zXZ\0/;
/** The size of its blocks, and then the mark of a block or of the end. */
const BZIP2_START = /^BZh[1-9](1AY&SY|\x17rE8P)/;
const DOVECOT_LZ4_START = /^Dovecot-LZ4\x0d\x2a\x9b\xc5/;

export const COMPRESSIONS: readonly Compression[] = [
  { suffixes: ['gz', 'tgz'], start: GZIP_START, load: async () => (await import('./gzip')).gunzip },
  { suffixes: ['zst', 'tzst'], start: ZSTD_START, load: async () => (await import('./zstd')).unzstd },
  { suffixes: ['xz', 'txz'], start: XZ_START, load: async () => (await import('./xz')).unxz },
  { suffixes: ['bz2', 'tbz2'], start: BZIP2_START, load: async () => (await import('./bzip2')).bunzip2 },
  {
    suffixes: [],
    start: DOVECOT_LZ4_START,
    load: async () => (await import('./dovecot-lz4')).unpackDovecotLz4,
  },
];
