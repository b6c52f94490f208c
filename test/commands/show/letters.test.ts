// How mail from a path looks on a terminal.
import { Home, describeWith, lines } from '../../support/home';
import { PLAIN, REPORT, attachment, forwarded, mbox, mixed, multipart, part, text } from '../../support/mail';

const HEAD = ['From:    Ann <ann@example.org>', 'Subject: hello', ''];
const rule = (title, stroke = '━') => `${stroke}${stroke} ${title} `.padEnd(60, stroke);

describeWith('script')('a letter', () => {
  const shown = (home, args, env = {}) => home.onTerminal(`mh show -width 60 ${args}`, env);

  test('has a rule with its label, its header, its text, and then its files', () => {
    const home = new Home().write('out/a b.mbox', mbox(REPORT, PLAIN));
    expect(shown(home, "'a b.mbox'")).toBe(
      lines(
        ...[rule("'a b.mbox:1'"), ...HEAD, 'plain words', ''],
        ...['Files:', '  report.pdf           3 bytes', '  a chart (image/png)  3 bytes', ''],
        ...[rule("'a b.mbox:2'"), ...HEAD, 'body'],
        'mh show: read 2 messages in 1 folder',
      ),
    );
  });

  test('names the nameless files of the alternative that is not shown', () => {
    const rich = mixed(part('text/html', '<p>rich'), part('application/pdf', 'x'), part('image/png', 'xy'));
    const home = Home.withFile(multipart('alternative', text('plain\n'), rich));
    expect(shown(home, '../m.eml')).toMatch(
      /\nplain\n\nFiles:\n {2}unnamed \(application\/pdf\) +1 byte\n {2}unnamed \(image\/png\) +2 bytes\n$/,
    );
    expect(home.output('mh show ../m.eml').match(/(?<=part \S+ - )\S+/g)).toEqual([
      'text/plain',
      'application/pdf',
    ]);
  });

  test('sets off an .eml of any type, shows its Bcc, and marks a damaged file', () => {
    const inner = part('application/octet-stream; name=x.eml', 'From: b@x.org\nBcc: c@x.org\n\ninner\n');
    const cut = part('application/pdf; name=cut.pdf', 'QUJDR', 'Content-Transfer-Encoding: base64');
    expect(shown(Home.withFile(mixed(inner, cut)), '-deep ../m.eml 2>/dev/null')).toBe(
      lines(
        ...[...HEAD, rule('Forwarded message', '─'), 'From:    b@x.org', 'Bcc:     c@x.org', '', 'inner'],
        ...[rule('End of the forwarded message', '─'), '', 'Files:', '  cut.pdf  3 bytes, damaged'],
      ),
    );
  });

  test('sets off a forwarded message with its own files, and a file that is shown', () => {
    const inner = mixed(text('inner\n'), attachment('in.pdf', 'xy'));
    const note = part('text/plain; name=note.txt', 'noted\n');
    const home = Home.withFile(mixed(attachment('out.pdf', 'x'), forwarded(inner), note));
    expect(shown(home, '../m.eml', { LC_ALL: 'en_US.ISO-8859-1' })).toBe(
      lines(
        ...[...HEAD, rule('Forwarded message', '-'), ...HEAD, 'inner', '', 'Files:', '  in.pdf  2 bytes'],
        ...[rule('End of the forwarded message', '-'), '', rule('note.txt, 6 bytes', '-'), 'noted', ''],
        ...['Files:', '  out.pdf  1 byte'],
      ),
    );
  });

  test("says why a file is absent, and disarms the sender's names", () => {
    const stub = part(
      'text/x-moz-deleted; name="Deleted: a.pdf"',
      'x\n',
      'X-Mozilla-Altered: AttachmentDeleted',
    );
    const home = Home.withFile(mixed(stub, attachment('\x1b[2J.pdf', 'x')));
    expect(shown(home, '../m.eml')).toMatch(
      /Files:\n {2}.*a\.pdf +absent\n {4}This file is absent: .*\n {2}\^\[\[2J\.pdf +1 byte\n$/,
    );
  });

  test("is not used for an MH folder, or with the user's own markers", () => {
    const home = Home.withInbox([REPORT]).write('m.eml', REPORT);
    for (const args of ['1', '../m.eml -markform mhshow.marker'])
      expect(shown(home, args)).toContain('[ part 2 - application/pdf - report.pdf  3B (suppressed) ]');
  });
});
