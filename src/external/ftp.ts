import { procCommand } from '../format/command';
import type { Profile } from '../mh/profile';
import type { FileSource } from '../mime/bytes/source';
import type { Part } from '../mime/part';
import { Failure, attempt, causeOf, rethrowIfInternal } from '../system/errors';
import { homeDirectory, readText, statOf } from '../system/files/files';
import { basicFtp, stream } from '../system/libraries';
import { join } from '../system/platform/paths';
import {
  type Access,
  type Download,
  type FetchHost,
  download,
  openRegular,
  safeParameter,
  timeoutOf,
} from './access';

interface Login {
  user: string;
  password: string;
}

interface Transfer extends Login {
  site: string;
  directory: string;
  name: string;
  mode: 'ascii' | 'binary';
}

/** A host, which may be a bracketed IPv6 address, and an optional port. */
const SITE = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

/** The `ftp` and `anon-ftp` access types, through `nmh-access-ftp` or else the built-in client. */
export function ftpAccess(
  reference: Part,
  profile: Profile,
  host: FetchHost,
  account: 'anonymous' | 'login',
): Access {
  const site = safeParameter(reference, 'site');
  if (!SITE.test(site)) throw new Failure(`the reference's site "${site}" is not a host name`);
  const directory = safeParameter(reference, 'directory', '');
  const name = safeParameter(reference, 'name');
  const mode = /^(net)?ascii$/i.test(reference.parameters.get('mode') ?? '') ? 'ascii' : 'binary';
  const program = profile.get('nmh-access-ftp');
  const target = `ftp://${site}/${[directory.replace(/^\/|\/$/g, ''), name].filter(Boolean).join('/')}`;
  return {
    consentFor: `fetch ${target}`,
    async retrieve() {
      const login =
        account === 'anonymous'
          ? { user: 'anonymous', password: 'anonymous@' }
          : await loginFor(host, site, program !== undefined);
      const transfer: Transfer = { site, directory, name, mode, ...login };
      if (program) return withProgram(host, program, transfer);
      return download(host, (file) => withClient(file, transfer, timeoutOf(profile))).catch(
        (error: unknown) => {
          rethrowIfInternal(error);
          throw new Failure(`unable to fetch ${target}: ${causeOf(error)}`);
        },
      );
    },
  };
}

async function withProgram(
  host: FetchHost,
  program: string,
  { site, user, password, directory, name, mode }: Transfer,
): Promise<FileSource> {
  const temporary = host.temporaryDirectory();
  try {
    const local = join(temporary.path, 'content');
    await host.run(procCommand(program, [site, user, password, directory, name, local, mode]));
    return attempt(`read the file that ${program} should have written`, () => openRegular(local));
  } finally {
    temporary.remove();
  }
}

async function withClient(file: Download, transfer: Transfer, timeout: number): Promise<void> {
  const [, ipv6, host = ipv6, port = '21'] = SITE.exec(transfer.site) ?? [];
  // The server may not send the data connection to a host that the user did not agree to.
  const client = new (basicFtp().Client)(timeout, { allowSeparateTransferHost: false });
  const sink = new (stream().Writable)({
    write(chunk: Buffer, _encoding, done): void {
      try {
        file.write(chunk);
        done();
      } catch (error) {
        done(error as Error);
      }
    },
  });
  try {
    await client.access({ host, port: Number(port), user: transfer.user, password: transfer.password });
    if (transfer.directory) await client.cd(transfer.directory);
    if (transfer.mode === 'ascii') await client.send('TYPE A');
    else file.expectedSize = await client.size(transfer.name).catch(() => undefined);
    await client.downloadTo(sink, transfer.name);
    if (file.size < (file.expectedSize ?? 0))
      throw new Failure(`only ${file.size} of ${file.expectedSize} bytes arrived`);
  } finally {
    client.close();
  }
}

/** The user's own program may have a login of its own, so it can do without ours. */
async function loginFor(host: FetchHost, site: string, isOptional: boolean): Promise<Login> {
  const machine = site.replace(/:\d+$/, '');
  const saved = savedLogin(machine);
  const user = saved.user ?? (host.canAsk() ? await host.ask(`User at ${site}: `) : undefined);
  const password =
    saved.password ??
    (host.canAsk() && user ? await host.askSecret(`Password for ${user} at ${site}: `) : undefined);
  if (isOptional) return { user: user || (process.env.USER ?? ''), password: password ?? '' };
  if (!user || password === undefined) {
    throw new Failure(
      `no login for ${site}; add "machine ${machine} login NAME password SECRET" to ~/.netrc`,
    );
  }
  return { user, password };
}

/** A `default` entry is passed over: the sender chooses the host that would get its password. */
function savedLogin(host: string): Partial<Login> {
  const path = join(homeDirectory(), '.netrc');
  const tokens = Array.from(
    (statOf(path) ? readText(path) : '').matchAll(/"([^"]*)"|\S+/g),
    (match) => match[1] ?? match[0],
  );
  const login: Partial<Login> = {};
  let isOurs = false;
  while (tokens.length > 0) {
    const keyword = tokens.shift();
    if (keyword === 'default') isOurs = false;
    if (keyword === 'machine') isOurs = tokens.shift()?.toLowerCase() === host.toLowerCase();
    if (keyword === 'login' || keyword === 'password') {
      const value = tokens.shift();
      if (isOurs) login[keyword === 'login' ? 'user' : 'password'] ??= value;
    }
  }
  return login;
}
