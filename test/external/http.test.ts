import { createServer as createSecureServer } from 'node:https';
import { connect, createServer } from 'node:net';
import { gzipSync } from 'node:zlib';
import { Home, describeWith } from '../support/home';
import { message, part } from '../support/mail';

const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.close()));

async function listen(server) {
  await new Promise((listening) => servers[servers.push(server) - 1].listen(0, '127.0.0.1', listening));
  return `127.0.0.1:${server.address().port}`;
}

/** A server that notes each request, sends `reply` and hangs up. */
const replying = (reply, requests = []) =>
  listen(
    createServer((socket) =>
      socket.once('data', (bytes) => socket.end(requests.push(String(bytes)) && reply)),
    ),
  );

async function fetched(url, env = {}, home = new Home()) {
  home.write(
    'm.eml',
    message(part(`message/external-body; access-type=url; url="${url}"`, 'Content-Type: application/x\n\n')),
  );
  const { stderr, status } = await home.start(
    'mh store ../m.eml -external always -noverbose -outfile f',
    env,
  );
  return { stderr, status, files: home.files('out', 'hex') };
}

const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\nA';

test.each(['Transfer-Encoding: chunked\r\n\r\n1\r\nA\r\n', 'Content-Length: 2\r\n\r\nA'])(
  'a reply that breaks off is not stored: %j',
  async (rest) => {
    expect(await fetched(`http://${await replying(`HTTP/1.1 200 OK\r\n${rest}`)}/f`)).toEqual({
      stderr: expect.stringContaining('the reply broke off before its end'),
      status: 1,
      files: {},
    });
  },
);

test('a reply labelled gzip keeps its bytes', async () => {
  const body = gzipSync('A');
  const host = await replying(
    Buffer.concat([
      Buffer.from(`HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: ${body.length}\r\n\r\n`),
      body,
    ]),
  );
  expect((await fetched(`http://${host}/f`)).files).toEqual({ f: body.toString('hex') });
});

test('a login in the URL is sent, through http_proxy unless no_proxy says otherwise', async () => {
  const [direct, proxied] = [[], []];
  const [host, proxy] = [await replying(OK, direct), await replying(OK, proxied)];
  const url = `http://ann:p%40ss@${host}/f`;
  await fetched(url, { http_proxy: `http://u:v@${proxy}` });
  await fetched(url, { http_proxy: `http://${proxy}`, no_proxy: '127.0.0.1' });
  const login = `authorization: Basic ${btoa('ann:p@ss')}\r\n`;
  expect(proxied).toEqual([
    expect.stringMatching(`^GET http://${host}/f [^]*${login}proxy-authorization: Basic ${btoa('u:v')}`),
  ]);
  expect(direct).toEqual([expect.stringMatching(`^GET /f [^]*${login}`)]);
});

describeWith('openssl')('https', () => {
  test('goes through a tunnel, and the certificate is verified', async () => {
    const home = new Home();
    home.output(
      'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ~/k -out ~/c -subj /CN=x -addext subjectAltName=IP:127.0.0.1 2>~/log',
    );
    const host = await listen(
      createSecureServer({ key: home.read('k'), cert: home.read('c') }, (_, reply) => reply.end('A')),
    );
    const tunnels = [];
    const proxy = await listen(
      createServer((socket) =>
        socket
          .on('error', () => undefined)
          .once('data', (bytes) => {
            socket.write(tunnels.push(String(bytes).split('\r')[0]) && 'HTTP/1.1 200 OK\r\n\r\n');
            socket
              .pipe(connect(Number(host.split(':')[1]), '127.0.0.1').on('error', () => undefined))
              .pipe(socket);
          }),
      ),
    );
    const env = { https_proxy: `http://${proxy}` };
    expect(await fetched(`https://${host}/f`, env, home)).toMatchObject({
      stderr: expect.stringContaining('self-signed'),
      files: {},
    });
    expect(
      (await fetched(`https://${host}/f`, { ...env, NODE_EXTRA_CA_CERTS: home.file('c') }, home)).files,
    ).toEqual({ f: '41' });
    expect(tunnels).toEqual(Array(2).fill(`CONNECT ${host} HTTP/1.1`));
  });
});
