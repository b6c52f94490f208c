// Dovecot's own tool on a store in a throwaway home. It needs no server.
import { userInfo } from 'node:os';

/** Gives the start of a line of sh. Dovecot refuses to work as root, so root lends the home to nobody. */
export function doveadm(home, location, compression = undefined) {
  const isRoot = userInfo().uid === 0;
  const settings = [
    `mail_location = ${location.replace('~', home.path)}`,
    `base_dir = ${home.path}/run`,
    'ssl = no',
    'log_path = /dev/stderr',
    'stats_writer_socket_path =',
    'first_valid_uid = 1',
    ...(compression ? ['mail_plugins = zlib', `plugin {\n zlib_save = ${compression}\n}`] : []),
  ];
  home.write('dovecot.conf', `${settings.join('\n')}\n`);
  if (isRoot) home.output('chown -R nobody ~');
  const asUser = isRoot ? 'setpriv --reuid=nobody --regid=nogroup --clear-groups' : '';
  return `USER=nobody ${asUser} doveadm -c ~/dovecot.conf`;
}
