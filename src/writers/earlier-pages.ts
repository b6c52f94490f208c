// Under -unique, finds the page of a message that an earlier run has stored under another label, as from an earlier export.
import { readFileSync, readdirSync } from 'node:fs';
import { crypto } from '../system/libraries';
import { join } from '../system/platform/paths';

const LABEL_START = '<dt class="mh-cite">Label</dt>';

export class EarlierPages {
  /** By the digests of their bytes without the label, and again by those followed by the label. */
  private readonly paths: Map<string, string> = new Map();

  constructor(directory: string) {
    try {
      for (const entry of readdirSync(directory, { recursive: true, withFileTypes: true })) {
        if (!entry.isFile() || !entry.name.endsWith('.html')) continue;
        const path = join(entry.parentPath, entry.name);
        const { digest, label } = keysOf([readFileSync(path)]);
        if (label) this.paths.set(digest, path).set(digest + label, path);
      }
    } catch {
      // The search for equal files names what cannot be read.
    }
  }

  find(content: () => Iterable<Buffer>): string | undefined {
    if (this.paths.size === 0) return undefined;
    const { digest, label } = keysOf(content());
    return this.paths.get(digest + label) ?? this.paths.get(digest);
  }
}

function keysOf(page: Iterable<Buffer>): { digest: string; label: string } {
  const hash = crypto().createHash('sha256');
  let label = '';
  for (const chunk of page) {
    const start = label ? -1 : chunk.indexOf(LABEL_START);
    const end = start < 0 ? 0 : chunk.indexOf('\n', start);
    if (start >= 0) label = chunk.toString('latin1', start, end);
    hash.update(chunk.subarray(0, Math.max(0, start))).update(chunk.subarray(end));
  }
  return { digest: hash.digest('base64'), label };
}
