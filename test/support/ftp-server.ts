// Just enough of an FTP server, on loopback. The files "stall" and "cut" misbehave.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

export async function listen(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    sockets.forEach((socket) => socket.destroy());
    server.close();
  };
  return { port: server.address().port, close };
}

export async function startFtpServer(files) {
  const log = [];
  const channels = [];
  const control = await listen(createServer((socket) => void converse(socket).catch(() => undefined)));

  async function converse(socket) {
    const say = (line) => socket.write(`${line}\r\n`);
    let data;
    say('220 ready');
    for await (const line of createInterface({ input: socket, crlfDelay: Infinity })) {
      log.push(line);
      const [verb, argument] = line.split(' ');
      if (verb === 'EPSV') {
        const server = createServer();
        data = once(server, 'connection');
        channels.push(await listen(server));
        say(`229 passive (|||${channels.at(-1).port}|)`);
      } else if (verb === 'RETR' || verb === 'SIZE') {
        const content = files[argument];
        if (content === undefined) say('550 no such file');
        else if (verb === 'SIZE') say(`213 ${content.length}`);
        else {
          say('150 sending');
          const [channel] = await data;
          if (argument !== 'stall')
            channel.end(argument === 'cut' ? content.slice(0, 2) : content, () => say('226 done'));
        }
      } else {
        say({ USER: '331 password', PASS: '230 in', FEAT: '211 none', CWD: '250 there' }[verb] ?? '200 fine');
      }
    }
  }

  return { log, port: control.port, close: () => [control, ...channels].forEach((each) => each.close()) };
}
