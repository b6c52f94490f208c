import type { Part } from '../mime/part';
import { Failure, attempt } from '../system/errors';
import { os } from '../system/libraries';
import { type Access, type AccessType, openRegular, safeParameter } from './access';
import { ftpAccess } from './ftp';
import { mailServerAccess } from './mail-server';
import { urlAccess } from './url';

export const ACCESS_TYPES: ReadonlyMap<string, AccessType> = new Map<string, AccessType>([
  ['afs', fileAccess],
  ['local-file', localFileAccess],
  ['anon-ftp', (reference, profile, host) => ftpAccess(reference, profile, host, 'anonymous')],
  ['ftp', (reference, profile, host) => ftpAccess(reference, profile, host, 'login')],
  ['url', urlAccess],
  ['mail-server', mailServerAccess],
]);

export function accessTypeOf(reference: Part): string {
  return reference.parameters.get('access-type')?.toLowerCase() ?? '';
}

export function isKnownAccess(reference: Part): boolean {
  return ACCESS_TYPES.has(accessTypeOf(reference));
}

function fileAccess(reference: Part): Access {
  const path = safeParameter(reference, 'name');
  return { retrieve: () => attempt(`read ${path}`, () => openRegular(path)) };
}

/** `site` names the machines that have the file, and may start with a wildcard (RFC 2046 §5.2.3.3). */
function localFileAccess(reference: Part): Access {
  const site = reference.parameters.get('site')?.toLowerCase() || 'localhost';
  const host = os().hostname().toLowerCase();
  const isHere = site.startsWith('*')
    ? host.endsWith(site.slice(1))
    : ['localhost', host].includes(site) || site.startsWith(`${host}.`);
  if (!isHere) throw new Failure(`the file is on ${site}, not on this machine`);
  return fileAccess(reference);
}
