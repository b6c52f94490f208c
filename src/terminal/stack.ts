import { readFileSync } from 'node:fs';
import type { SourceMapPayload } from 'node:module';
import { nodeModule } from '../system/libraries';
import { once } from '../system/memo';

/** A place in the bundle, as V8 writes it in a stack. */
const PLACE_IN_BUNDLE = /main\.js:(\d+):(\d+)\)?$/;

/** The lines that follow the report of a fault of our own. */
export function describeInternal(error: Error): string[] {
  if (!process.env.MH_DEBUG || process.env.MH_DEBUG === '0')
    return ['Run it again with MH_DEBUG=1 to see where it happened.'];
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
  return frames.flatMap(inSource);
}

/** The frame as a file and line of the source, followed by that line. */
function inSource(frame: string): string[] {
  const [, line, column] = PLACE_IN_BUNDLE.exec(frame) ?? [];
  const map = line === undefined ? undefined : sourceMap();
  const entry = map?.places.findEntry(Number(line) - 1, Number(column) - 1);
  if (!map || !entry || !('originalSource' in entry)) return [frame];
  const { originalSource, originalLine, originalColumn } = entry;
  const text = map.texts.get(originalSource)?.split('\n')[originalLine] ?? '';
  return [
    `    at ${originalSource.replace(/^\.\.\//, '')}:${originalLine + 1}:${originalColumn + 1}`,
    `        ${text.trim()}`,
  ];
}

const sourceMap = once(() => {
  try {
    const payload = JSON.parse(readFileSync(`${__dirname}/main.js.map`, 'utf8')) as SourceMapPayload;
    const texts = new Map(payload.sources.map((name, index) => [name, payload.sourcesContent[index]]));
    return { places: new (nodeModule().SourceMap)(payload), texts };
  } catch {
    // The places in the bundle are better than none.
    return undefined;
  }
});
