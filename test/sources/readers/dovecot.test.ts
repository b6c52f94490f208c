import { noise } from '../../support/archives';
import { doveadm } from '../../support/dovecot';
import { Home, describeWith } from '../../support/home';
import { attachment, carrying, mixed, text } from '../../support/mail';

const A = carrying('a');
const LARGE = mixed(text('again and '.repeat(30_000)), attachment('n', noise(1, 100_000)));

describeWith('doveadm')('what Dovecot writes', () => {
  test.each([
    ['maildir', 'lz4'],
    ['sdbox', undefined],
    ['sdbox', 'zstd'],
    ['mdbox', undefined],
    ['mdbox', 'lz4'],
    ['mdbox', 'gz'],
  ])('%s packed with %s gives each message its bytes and its mailbox', (format, compression) => {
    const home = new Home().write('a', A).write('b', LARGE);
    const admin = doveadm(home, `${format}:~/S`, compression);
    home.output(`${admin} save <../a && ${admin} mailbox create Entwürfe && ${admin} save -m Entwürfe <../b`);
    const { stderr, status } = home.run("mh store -eml -noverbose -recurse ../S -as '%{mailbox}/%{subject}'");
    expect(home.files()).toEqual({ 'Inbox/a': A, 'Entwürfe/hello': LARGE });
    expect([stderr.replace(/ so its messages.*/, ''), status]).toEqual([
      format === 'mdbox' ? "mh store: ../S/storage/m.1: warning: Dovecot's index is not read,\n" : '',
      0,
    ]);
  });
});
