import type { IncomingMessage } from 'node:http';
import { procCommand } from '../format/command';
import type { Profile } from '../mh/profile';
import type { Part } from '../mime/part';
import { Failure, InternalError, causeOf } from '../system/errors';
import { type Access, type Download, type FetchHost, download, timeoutOf } from './access';
import { get } from './http';

const BROKE_OFF = 'the reply broke off before its end';
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

/** RFC 2017, through `nmh-access-url` or else the built-in HTTP client. */
export function urlAccess(reference: Part, profile: Profile, host: FetchHost): Access {
  // A long URL is folded with blanks that are no part of it.
  const url = reference.parameters.get('url')?.replace(/\s/g, '') ?? '';
  if (!/^[a-z][a-z\d+.-]*:[^\0-\x1f\x7f-\x9f]+$/i.test(url))
    throw new Failure(`the reference has no valid URL ("${url}")`);
  const program = profile.get('nmh-access-url');
  if (!program) requireHttp(url);
  const fill = (file: Download): Promise<void> =>
    program ? host.run(procCommand(program, [url]), file.fd) : fetchInto(file, url, timeoutOf(profile));
  return { consentFor: `fetch ${url}`, retrieve: () => download(host, fill) };
}

function requireHttp(url: string): void {
  if (!/^https?:/i.test(url))
    throw new Failure(`${url} is not an http or https URL; set nmh-access-url to fetch others`);
}

async function fetchInto(file: Download, url: string, timeout: number): Promise<void> {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(new Error(`timed out after ${timeout / 1000} seconds of silence`)),
    timeout,
  );
  try {
    const response = await followRedirects(url, controller.signal);
    const { statusCode, statusMessage, headers } = response;
    // A 206 would be only a piece, which we did not ask for.
    if (statusCode !== 200 && statusCode !== 203)
      throw new Failure(`the server answered ${statusCode} ${statusMessage}`.trim());
    file.expectedSize = Number(headers['content-length']) || undefined;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      timer.refresh();
      file.write(chunk);
    }
    if (!response.complete) throw new Failure(BROKE_OFF);
  } catch (error) {
    if (error instanceof InternalError) throw error;
    const cause = controller.signal.aborted ? causeOf(controller.signal.reason) : causeOf(error);
    throw new Failure(`unable to fetch ${url}: ${cause === 'aborted' ? BROKE_OFF : cause}`);
  } finally {
    clearTimeout(timer);
    controller.abort();
  }
}

async function followRedirects(first: string, signal: AbortSignal): Promise<IncomingMessage> {
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get(new URL(url), signal);
    const { location } = response.headers;
    if (!location || !REDIRECTS.includes(response.statusCode ?? 0)) return response;
    response.destroy();
    url = new URL(location, url).href;
    requireHttp(url);
  }
  throw new Failure(`more than ${MAX_REDIRECTS} redirects`);
}
