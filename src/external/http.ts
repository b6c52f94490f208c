// GET over HTTP. Node's fetch is not used: it unpacks what is labelled gzip, and takes a broken reply for whole.
import type { ClientRequest, IncomingMessage, RequestOptions } from 'node:http';
import type { Socket } from 'node:net';
import { unescapePercents } from '../mime/header/encoded-words';
import { Failure } from '../system/errors';
import { http, https, proxyForUrl, stream, tls } from '../system/libraries';

/** Sends the request, through the proxy that the usual variables name, and gives the reply with its body unread. */
export async function get(url: URL, signal: AbortSignal): Promise<IncomingMessage> {
  const headers = { host: url.host, 'accept-encoding': 'identity', ...credentialsOf(url, 'authorization') };
  const path = url.pathname + url.search;
  const proxyUrl = proxyForUrl()(url.href);
  if (!proxyUrl) return replyTo(requestTo(url, { path, headers, signal }));
  const proxy = new URL(proxyUrl);
  const proxyHeaders = credentialsOf(proxy, 'proxy-authorization');
  if (url.protocol === 'http:')
    return replyTo(
      requestTo(proxy, { path: url.origin + path, headers: { ...headers, ...proxyHeaders }, signal }),
    );
  const target = `${url.hostname}:${url.port || 443}`;
  const socket = await tunnel(
    requestTo(proxy, { method: 'CONNECT', path: target, headers: { host: target, ...proxyHeaders }, signal }),
  );
  const host = hostOf(url);
  const servername = /^[\d.]+$|:/.test(host) ? undefined : host;
  // From Node 22 on, a request refuses a socket on which bytes are waiting, as a quick server's greeting may be.
  const wrapped = stream().Duplex.from({ readable: socket, writable: socket });
  return replyTo(
    requestTo(url, {
      path,
      headers,
      signal,
      createConnection: () => tls().connect({ socket: wrapped, host, servername }),
    }),
  );
}

function requestTo(server: URL, options: RequestOptions): ClientRequest {
  const client = server.protocol === 'https:' ? https() : http();
  return client.request({ host: hostOf(server), port: server.port || undefined, ...options }).end();
}

function replyTo(request: ClientRequest): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => request.on('response', resolve).on('error', reject));
}

function tunnel(request: ClientRequest): Promise<Socket> {
  return new Promise((resolve, reject) => {
    request.on('error', reject).on('connect', ({ statusCode }, socket) => {
      if (statusCode === 200) return resolve(socket);
      socket.destroy();
      reject(new Failure(`the proxy answered ${statusCode}`));
    });
  });
}

function credentialsOf({ username, password }: URL, field: string): Record<string, string> {
  const login = Buffer.from(unescapePercents(`${username}:${password}`), 'latin1');
  return username ? { [field]: `Basic ${login.toString('base64')}` } : {};
}

/** Without the brackets around an IPv6 address. */
function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}
