/* eslint-disable @typescript-eslint/no-require-imports */
// Start-up is paid on every command, so whatever is slow to load is loaded here, on first use.
import { readFileSync } from 'node:fs';
import { once } from './memo';

export const childProcess = once(() => require('node:child_process') as typeof import('node:child_process'));
export const crypto = once(() => require('node:crypto') as typeof import('node:crypto'));
export const os = once(() => require('node:os') as typeof import('node:os'));
export const http = once(() => require('node:http') as typeof import('node:http'));
export const https = once(() => require('node:https') as typeof import('node:https'));
export const tls = once(() => require('node:tls') as typeof import('node:tls'));
export const stream = once(() => require('node:stream') as typeof import('node:stream'));
export const zlib = once(() => require('node:zlib') as typeof import('node:zlib'));
export const tty = once(() => require('node:tty') as typeof import('node:tty'));

// build.mjs lists the names that each of these bundles exports.
export const basicFtp = once(() => require('basic-ftp') as Pick<typeof import('basic-ftp'), 'Client'>);
export const chalk = once(() => require('chalk') as Pick<typeof import('chalk'), 'Chalk'>);
export const eastAsianWidth = once(
  () => (require('get-east-asian-width') as typeof import('get-east-asian-width')).eastAsianWidth,
);
export const entities = once(
  () => require('entities') as Pick<typeof import('entities'), 'decodeHTML' | 'decodeHTMLAttribute'>,
);
export const ical = once(() => (require('ical.js') as typeof import('ical.js')).default);
export const iconv = once(() => require('iconv-lite') as typeof import('iconv-lite'));
export const mimeTypes = once(
  () => require('mime-types') as Pick<typeof import('mime-types'), 'extension' | 'lookup'>,
);
export const ora = once(() => (require('ora') as typeof import('ora')).default);
export const addressParser = once(
  () => (require('postal-mime') as typeof import('postal-mime')).addressParser,
);
export const pageTools = once(
  () =>
    require('sanitize-html') as {
      sanitizeHtml: typeof import('sanitize-html');
      parseCss: typeof import('postcss').parse;
    },
);
export const proxyForUrl = once(
  () => (require('proxy-from-env') as typeof import('proxy-from-env')).getProxyForUrl,
);
export const windowsZones = once(
  () => (require('windows-iana') as typeof import('windows-iana')).WINDOWS_TO_IANA_MAP,
);
export const yargs = once(
  () => (require('yargs/yargs') as { default: typeof import('yargs/yargs') }).default,
);
export const bzip2 = once(() => require('unbzip2-stream/lib/bzip2') as Bzip2Decoder);

/** The block decoder inside unbzip2-stream, which has no types of its own. */
interface Bzip2Decoder {
  /** Returns the block size, in units of 100 kB. */
  header(bits: (count: number | null) => number): number;
  /** Returns the stream's checksum so far, or null at its end. */
  decompress(
    bits: (count: number | null) => number,
    write: (byte: number) => void,
    workspace: Int32Array,
    blockSize: number,
    checksum: number,
  ): number | null;
}

/** The exports of one of the WebAssembly modules that build.mjs puts beside the bundles. */
export function instantiate(name: string, imports: object): unknown {
  const code = new WebAssembly.Module(readFileSync(`${__dirname}/lib/${name}.wasm`));
  return new WebAssembly.Instance(code, imports).exports;
}
