// Inside mh, a path has forward slashes on every system. Windows takes those too, and so labels are the same everywhere.
// These are Node's functions for paths, with any backslashes in their results turned into slashes.
import { realpathSync } from 'node:fs';
import native from 'node:path';
import { PLATFORM } from './platform';

export const { delimiter, posix } = native;

/** For a path that comes from outside: from the user, the environment or the system. */
export function withSlashes(path: string): string {
  return PLATFORM.hasWindowsPaths ? path.replaceAll('\\', '/') : path;
}

/** For a path that is given to another program. */
export function nativePath(path: string): string {
  return PLATFORM.hasWindowsPaths ? path.replaceAll('/', '\\') : path;
}

export function basename(path: string, suffix?: string): string {
  return native.basename(path, suffix);
}

export function dirname(path: string): string {
  return native.dirname(path);
}

export function isAbsolute(path: string): boolean {
  return native.isAbsolute(path);
}

export function join(...paths: string[]): string {
  return withSlashes(native.join(...paths));
}

/** A path on another drive stays absolute. */
export function relative(from: string, to: string): string {
  return withSlashes(native.relative(from, to));
}

export function resolve(...paths: string[]): string {
  return withSlashes(native.resolve(...paths));
}

export function workingDirectory(): string {
  return withSlashes(process.cwd());
}

export function realPath(path: string | Buffer): string {
  // Only the system's own function takes a name that is not UTF-8, and only Node's works on every drive of Windows.
  return withSlashes(typeof path === 'string' ? realpathSync(path) : realpathSync.native(path));
}

/** An absolute path, and then each directory above it up to the root of its file system. */
export function pathAndParents(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [path] : [path, ...pathAndParents(parent)];
}
