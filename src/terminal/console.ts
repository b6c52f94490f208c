// The console of Windows. It has no device to open, and only Node's streams give it characters in place of bytes.
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { textWidth } from '../text/columns';
import type { Ending } from './programs';
import { terminalSize } from './terminal';

const POLL_INTERVAL = 20;
const COLOUR = /\x1b\[[\d;]*m/g;
const MORE = '\x1b[7m More: space for a page, enter for a line, q to quit \x1b[0m';
const ERASE_LINE = '\r\x1b[K';
/** Escape and Control-C quit too. */
const QUIT_KEYS = ['q', 'Q', '\x1b', '\x03'];
const LINE_KEYS = ['\r', '\n', 'j', '\x1b[B'];

/** The answer is undefined at end of file, or once `isCancelled` says so. */
export function askOnConsole(
  question: string,
  { isSecret, isCancelled }: { isSecret?: boolean; isCancelled?: () => boolean },
): Promise<string | undefined> {
  process.stderr.write(question);
  // Readline turns the console's own echo off, and without an output has none itself.
  const lines = createInterface({ input: process.stdin, terminal: isSecret ?? false });
  const poll = setInterval(() => isCancelled?.() && lines.close(), POLL_INTERVAL);
  return new Promise<string | undefined>((resolve) => {
    lines.once('line', resolve).once('close', () => resolve(undefined));
  }).finally(() => {
    clearInterval(poll);
    lines.close();
  });
}

/** A pager that only goes forward. Windows' own "more" shows neither accents nor colour. */
export function startConsolePager(height: number | undefined): { input: Writable; ended: Promise<Ending> } {
  const page = (): number => Math.max(1, (height ?? terminalSize().rows) - 1);
  let rowsLeft = page();
  const show = async (text: string): Promise<void> => {
    for (const line of text.split(/(?<=\n)/)) {
      if (rowsLeft <= 0) {
        const key = await askForMore();
        if (QUIT_KEYS.includes(key)) throw new Error('the pager was quit');
        rowsLeft = LINE_KEYS.includes(key) ? 1 : page();
      }
      process.stdout.write(line);
      rowsLeft -= rowsOf(line);
    }
  };
  const input = new Writable({
    write: (bytes: Buffer, _, done) => void show(bytes.toString()).then(() => done(), done),
  });
  return {
    input,
    ended: new Promise((resolve) => input.on('close', () => resolve({ status: 0, signal: null }))),
  };
}

function rowsOf(line: string): number {
  if (!line.endsWith('\n')) return 0;
  return Math.ceil(textWidth(line.replace(COLOUR, '').trimEnd()) / terminalSize().columns) || 1;
}

async function askForMore(): Promise<string> {
  const { stdin, stdout } = process;
  stdin.setRawMode(true).resume();
  stdout.write(MORE);
  const key = await new Promise<string>((resolve) => stdin.once('data', (data) => resolve(String(data))));
  stdout.write(ERASE_LINE);
  stdin.pause().setRawMode(false);
  return key;
}
