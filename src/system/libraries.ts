/* eslint-disable @typescript-eslint/no-require-imports */
// Start-up is paid on every command, so whatever is slow to load is loaded here, on first use.

/** Defers `create` until its value is first wanted. */
export function once<T>(create: () => T): () => T {
  let cached: { value: T } | undefined;
  return () => (cached ??= { value: create() }).value;
}

export const childProcess = once(() => require('node:child_process') as typeof import('node:child_process'));
export const crypto = once(() => require('node:crypto') as typeof import('node:crypto'));
export const os = once(() => require('node:os') as typeof import('node:os'));
export const stream = once(() => require('node:stream') as typeof import('node:stream'));
export const tty = once(() => require('node:tty') as typeof import('node:tty'));

// build.mjs lists the names that each of these bundles exports.
export const basicFtp = once(() => require('basic-ftp') as Pick<typeof import('basic-ftp'), 'Client'>);
export const chalk = once(() => require('chalk') as Pick<typeof import('chalk'), 'Chalk'>);
export const eastAsianWidth = once(
  () => (require('get-east-asian-width') as typeof import('get-east-asian-width')).eastAsianWidth,
);
export const htmlTokenizer = once(() => (require('htmlparser2') as typeof import('htmlparser2')).Tokenizer);
export const ical = once(() => (require('ical.js') as typeof import('ical.js')).default);
export const iconv = once(() => require('iconv-lite') as typeof import('iconv-lite'));
export const mimeTypes = once(
  () => require('mime-types') as Pick<typeof import('mime-types'), 'extension' | 'lookup'>,
);
export const ora = once(() => (require('ora') as typeof import('ora')).default);
export const addressParser = once(
  () => (require('postal-mime') as typeof import('postal-mime')).addressParser,
);
export const yargs = once(
  () => (require('yargs/yargs') as { default: typeof import('yargs/yargs') }).default,
);
