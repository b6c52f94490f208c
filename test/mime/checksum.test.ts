import { createHash } from 'node:crypto';
import { Home } from '../support/home';
import { encoded, mixed, part } from '../support/mail';

const md5 = (content) => `Content-MD5: ${createHash('md5').update(content).digest('base64')}`;

test.each(['mhlist', 'mhshow', 'mhstore -noverbose'])(
  '%s -check names the part that does not match',
  (command) => {
    const home = Home.withInbox([
      mixed(
        part('text/plain', 'a\nb\n', md5('a\r\nb\r\n')),
        encoded('image/png', 'P\n', md5('P\n')),
        encoded('image/png', 'P\n', md5('P\r\n')),
      ),
    ]);
    expect(home.run(`${command} 1 -check >/dev/null`)).toEqual({
      stdout: '',
      stderr: `${command.split(' ')[0]}: message 1 part 3 in +inbox: its content does not match its Content-MD5 checksum\n`,
      status: 1,
    });
    expect(home.run(`${command} 1`).status).toBe(0);
  },
);
