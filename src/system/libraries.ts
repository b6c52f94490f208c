/* eslint-disable @typescript-eslint/no-require-imports */
// Start-up is paid on every command, so whatever is slow to load is loaded here, on first use.
import { readFileSync } from 'node:fs';
import { InternalError } from './errors';
import { once, remembered } from './memo';

export const childProcess = once(() => require('node:child_process') as typeof import('node:child_process'));
export const crypto = once(() => require('node:crypto') as typeof import('node:crypto'));
export const nodeModule = once(() => require('node:module') as typeof import('node:module'));
export const os = once(() => require('node:os') as typeof import('node:os'));
export const http = once(() => require('node:http') as typeof import('node:http'));
export const https = once(() => require('node:https') as typeof import('node:https'));
export const tls = once(() => require('node:tls') as typeof import('node:tls'));
export const stream = once(() => require('node:stream') as typeof import('node:stream'));
export const zlib = once(() => require('node:zlib') as typeof import('node:zlib'));
export const v8 = once(() => require('node:v8') as typeof import('node:v8'));
export const threads = once(() => require('node:worker_threads') as typeof import('node:worker_threads'));
export const tty = once(() => require('node:tty') as typeof import('node:tty'));

// build.mjs lists the names that each of these bundles exports.
export const basicFtp = bundled(() => require('basic-ftp') as Pick<typeof import('basic-ftp'), 'Client'>);
export const chalk = bundled(() => require('chalk') as Pick<typeof import('chalk'), 'Chalk'>);
export const eastAsianWidth = bundled(
  () => (require('get-east-asian-width') as typeof import('get-east-asian-width')).eastAsianWidth,
);
export const entities = bundled(
  () => require('entities') as Pick<typeof import('entities'), 'decodeHTML' | 'decodeHTMLAttribute'>,
);
export const ical = bundled(() => (require('ical.js') as typeof import('ical.js')).default);
export const iconv = bundled(() => require('iconv-lite') as typeof import('iconv-lite'));
export const libsql = bundled(() => require('libsql') as typeof import('libsql'));
export const mimeTypes = bundled(
  () => require('mime-types') as Pick<typeof import('mime-types'), 'types' | 'extensions'>,
);
export const ora = bundled(() => (require('ora') as typeof import('ora')).default);
export const addressParser = bundled(
  () => (require('postal-mime') as typeof import('postal-mime')).addressParser,
);
export const pageTools = bundled(
  () =>
    require('sanitize-html') as {
      sanitizeHtml: typeof import('sanitize-html');
      parseCss: typeof import('postcss').parse;
    },
);
export const pdfLib = bundled(() => require('@cantoo/pdf-lib') as typeof import('@cantoo/pdf-lib'));
export const pdfium = bundled(
  () => (require('@hyzyla/pdfium') as typeof import('@hyzyla/pdfium')).PDFiumModule,
);
export const numfmt = bundled(
  () =>
    require('numfmt') as Pick<
      typeof import('numfmt'),
      'format' | 'getFormatDateInfo' | 'isDateFormat' | 'isValidFormat'
    >,
);
export const csvParse = bundled(() => (require('csv-parse/sync') as typeof import('csv-parse/sync')).parse);
export const csvStringify = bundled(
  () => (require('csv-stringify/sync') as typeof import('csv-stringify/sync')).stringify,
);
export const puppeteer = bundled(
  () => require('puppeteer-core') as Pick<typeof import('puppeteer-core'), 'launch'>,
);
export const proxyForUrl = bundled(
  () => (require('proxy-from-env') as typeof import('proxy-from-env')).getProxyForUrl,
);
export const saxes = bundled(() => require('saxes') as Pick<typeof import('saxes'), 'SaxesParser'>);
export const turndown = bundled(() => require('turndown') as typeof import('turndown'));
export const windowsZones = bundled(
  () => (require('windows-iana') as typeof import('windows-iana')).WINDOWS_TO_IANA_MAP,
);
export const yargs = bundled(
  () => (require('yargs/yargs') as { default: typeof import('yargs/yargs') }).default,
);
export const bzip2 = bundled(() => require('unbzip2-stream/lib/bzip2') as Bzip2Decoder);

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

/** Compiled code is shared. Each stream gets an instance of it, with a memory of its own. */
export const compiledModule = remembered((name) =>
  fromInstallation(() => new WebAssembly.Module(readFileSync(`${__dirname}/lib/${name}.wasm`))),
);

/** The exports of one of the WebAssembly modules that build.mjs puts beside the bundles. */
export function instantiate(name: string, imports: object): unknown {
  return new WebAssembly.Instance(compiledModule(name), imports).exports;
}

function bundled<Library>(load: () => Library): () => Library {
  return once(() => fromInstallation(load));
}

function fromInstallation<Library>(load: () => Library): Library {
  try {
    return load();
  } catch (error) {
    const [cause] = (error as Error).message.split('\n');
    throw new InternalError(`its installation is incomplete or damaged (${cause}); install it again`, {
      cause: error,
    });
  }
}
