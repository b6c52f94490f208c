import { Home, describeWith, found, lines, testWithGnu } from '../../support/home';
import { carrying, mbox } from '../../support/mail';

const [A, B, C] = ['a', 'b', 'c'].map((name) => carrying(name));
const three = () => new Home().write('out/t/a', mbox(A)).write('out/t/b', mbox(B)).write('out/t/c', mbox(C));
const zero = (block) => `dd if=/dev/zero of=x seek=${block} count=1 conv=notrunc status=none`;

describeWith('tar')('what GNU tar writes', () => {
  const linked = () => {
    const home = new Home().write('out/M/cur/1.a', A).write('out/M/cur/2.a', B);
    home.output(
      'mkdir -p M/.A/cur M/.B/cur; ln M/cur/1.a M/.A/cur/; ln M/cur/1.a M/.B/cur/; ln -s ../../cur/2.a M/.A/cur/3.a; ln -s 3.a M/.A/cur/4.a; ln -s .A M/alias; ln -s /etc/none M/other',
    );
    return home;
  };

  testWithGnu.each(['tar cf x --sort=name M', 'tar czf x --sort=name ./M', 'tar cf x --format=pax M'])(
    'links are followed after %s',
    (command) => {
      const home = linked();
      home.output(command);
      const rows = home
        .output('mh list -json x')
        .trim()
        .split('\n')
        .map((row) => JSON.parse(row));
      expect(rows.map(({ mailboxes, subject }) => `${mailboxes} ${subject}`).sort()).toEqual([
        'A a',
        'A b',
        'A b',
        'B a',
        'M a',
        'M b',
      ]);
      expect(home.subjects('x/M/.A/cur/4.a')).toEqual(found('b'));
    },
  );

  testWithGnu('a link that cannot be followed is named', () => {
    const home = new Home().write('out/cur/1.a', A);
    home.output('ln cur/1.a cur/2.a; ln -s ../gone cur/3.a; tar cf x --sort=name cur');
    expect(home.subjects('x')).toEqual({
      subjects: 'a a',
      stderr: 'mh list: x/cur/3.a: it is a link to gone, which is not in the archive\n',
      status: 1,
    });
    expect(home.subjects('- <x')).toEqual({
      subjects: 'a',
      stderr: expect.stringContaining('cur/2.a: it is a link to cur/1.a, which cannot be read a second time'),
      status: 1,
    });
  });

  testWithGnu('an owner may be in base 256', () => {
    const home = three();
    home.output('tar cf x --sort=name --format=gnu --owner=ann:1234501104 t');
    expect(home.subjects('x')).toEqual(found('a b c'));
  });

  testWithGnu.each(['gnu', 'pax'])('the members after a sparse file of format %s are read', (format) => {
    const home = three();
    home.output(
      `for n in $(seq 40); do echo x | dd of=t/am bs=64k seek=$n status=none; done; tar cSf x --sort=name --format=${format} t`,
    );
    expect(home.subjects('x')).toEqual({
      subjects: 'a b c',
      stderr: 'mh list: x/t/am: it is stored as a sparse file, which cannot be read; unpack it with tar\n',
      status: 1,
    });
  });

  test('a damaged header costs only its own member', () => {
    const home = three();
    home.output(`tar cf x t/a t/b t/c; ${zero(2)}`);
    expect(home.subjects('x')).toEqual({
      subjects: 'a c',
      stderr: 'mh list: x: its bytes 1024 to 2048 are damaged, so files in it may be missing\n',
      status: 1,
    });
    home.output(zero(3));
    expect(home.subjects('x').stderr).toBe(
      'mh list: x: its bytes 1024 to 2048 are zeros, so files in it may be missing\n',
    );
  });

  test('two archives in a row are both read', () => {
    const home = three();
    home.output('(tar c t/a; tar c t/b) >x');
    expect(home.subjects('x')).toEqual({
      subjects: 'a b',
      stderr: lines(
        'mh list: x: warning: its bytes 1024 to 10240 are zeros, which is damage unless two archives were joined there',
      ),
      status: 0,
    });
  });
});
