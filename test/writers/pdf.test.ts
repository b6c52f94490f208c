// PDFs from the real browser, as poppler and qpdf read them.
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { pdf, pdfDrawing, pdfStream, withFiles } from '../support/documents';
import { Home, describeWith } from '../support/home';
import { mbox, message, text } from '../support/mail';

const html = (source) => message(text(`${source}\n`, 'html; charset=utf-8'));
const pagesOf = (home, file) => home.output(`pdftotext -layout ${file} -`).split('\f').slice(0, -1);
const sheetOf = (csv) => parse(csv, { columns: true, bom: true });
const WIDE = `<table><tr>${Array.from({ length: 40 }, (_, week) => `<td nowrap>week${week}</td>`).join('')}<td>Balance</table>`;
/** One red pixel. */
const GIF = Buffer.from('R0lGODlhAQABAIAAAP8AAAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw==', 'base64');

describeWith(
  'chromium',
  'pdftotext',
  'qpdf',
)('-pdf', () => {
  test('prints what a screen would scroll to, unfold or place anywhere, and keeps the size of paragraphs', () => {
    const bodies = [
      `<div style="height:100vh">${'<p>item</p>'.repeat(80)}<p>Balance</p></div>`,
      '<div style="position:absolute;top:2000px;left:900px">Balance</div>',
      `<div style="height:40px;overflow:auto">${'<p>item</p>'.repeat(9)}Balance</div>`,
      '<details><summary>More</summary>Balance</details>',
      '<style>@media print{b{display:none}}</style><b>Balance</b>',
      `<div style="white-space:pre">${'word '.repeat(200)}Balance</div>`,
      '<select><option>Owed<option>Balance</select>',
      '<style>@media (max-width:800px){b{display:none}}</style><b>Balance</b>',
      `<div style="columns:200px;height:100px;overflow:auto">${'<p>item</p>'.repeat(60)}Balance</div>`,
      `<div style="display:grid;grid-template-columns:repeat(10,300px)">${'<p>item</p>'.repeat(9)}Balance</div>`,
      '<p style="margin-left:900px">Balance</p>',
      WIDE,
      `<div dir="rtl">${WIDE}</div>`,
      `<table width="600"><tr><td><p>Inside</p>${WIDE}</table>`,
    ];
    const home = new Home().write('x.mbox', mbox(...bodies.map((body) => html(`<p>Please</p>${body}`))));
    home.output('mh store -pdf -noverbose ../x.mbox');
    for (const [index, body] of bodies.entries()) {
      const boxes = home.output(`pdftotext -bbox ${index + 1}.pdf -`);
      const heights = Array.from(
        boxes.matchAll(/yMin="(.*?)" xMax="[^"]*" yMax="(.*?)">(?:Please|Inside)</g),
        ([, top, bottom]) => bottom - top,
      );
      expect([body, boxes.includes('>Balance<'), heights.length > 0 && Math.min(...heights) > 10]).toEqual([
        body,
        true,
        true,
      ]);
    }
  });

  test('a page names its mailbox, a draft and the targets of links, and has the date of its name and no path', () => {
    const draft = `Date: Thu, 29 Oct 2026 23:30:00 -0500\nCc: bo@example.org\n${html('<a href="https://example.org/map">the map</a>')}`;
    const home = new Home().write('private/Notes/cur/1:2,D', draft).write('private/Notes/new/.keep', '');
    const [row] = sheetOf(
      home.output("mh store -pdf ~/private/Notes -as '%{date}.pdf' -csv", { TZ: 'Europe/Paris' }),
    );
    expect(row).toMatchObject({
      path: '2026-10-30.pdf',
      date: '2026-10-30 05:30:00',
      zone: 'UTC+01:00',
      cc: 'bo@example.org',
      mailboxes: 'Notes',
      flags: 'draft',
    });
    expect(pagesOf(home, row.path)[0].replace(/\s+/g, ' ')).toMatch(
      /Draft, not sent .* Fri, 30 Oct 2026, 05:30 \+0100 .* Mailbox Notes Label Notes\/cur\/1:2,D the map \[1\] \[1\] https:\/\/example.org\/map page 1 of 1/,
    );
  });

  test('one PDF has contents, bookmarks, numbers and every file, and nothing of a sender that runs', () => {
    const active = pdfDrawing('BT /F1 12 Tf 72 700 Td (Larch) Tj ET', {
      page: '/Rotate 90/AA<</O 6 0 R>>/Annots[7 0 R]',
      catalog: '/OpenAction 6 0 R',
      others: [
        '<</S/JavaScript/JS(app.alert(1))>>',
        '<</Subtype/Stamp/Rect[200 600 400 620]/A 6 0 R/AP<</N 8 0 R>>>>',
        pdfStream(
          'BT /F1 12 Tf 2 5 Td (Approved) Tj ET',
          '/Subtype/Form/BBox[0 0 200 20]/Resources<</Font<</F1 5 0 R>>>>',
        ),
      ],
    });
    const home = new Home().write('plain.pdf', pdf('Spruce'));
    home.output(
      'cd ~; qpdf --encrypt secret owner 256 -- plain.pdf locked.pdf; qpdf --encrypt "" owner 256 -- plain.pdf open.pdf',
    );
    const bytesOf = (name) => Buffer.from(home.files('.', 'latin1')[name], 'latin1');
    const files = [
      ['a.pdf', active],
      ['locked.pdf', bytesOf('locked.pdf')],
      ['open.pdf', bytesOf('open.pdf')],
      ['dot.gif', GIF],
      ['sums.bin', 'sums'],
    ];
    home.write('x.mbox', mbox(withFiles(...files), withFiles(['sums.bin', 'other'])));
    const command = 'mh store -pdf -attachments ../x.mbox -outfile all.pdf -bates L-098 -csv';
    const { stdout, stderr, status } = home.run(command);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(
        /^[^\n]*locked.pdf is locked with a password, so it is embedded but not printed\n$/,
      ),
    ]);
    const pages = pagesOf(home, 'all.pdf');
    const digest = createHash('sha256').update('sums').digest('hex');
    expect(pages).toEqual(
      [
        /Contents[^]*L-099[^]*L-105/,
        /hello/,
        /Approved[^]*Larch|Larch[^]*Approved/,
        /locked with a password/,
        /Spruce/,
        /dot.gif/,
        new RegExp(`sums.bin[^]*4 bytes[^]*${digest}`),
        /hello/,
        /sums.bin/,
      ].map((each) => expect.stringMatching(each)),
    );
    expect(pages.map((page) => /page (\d) of 9\s+L-(\d+)/.exec(page).slice(1).map(Number))).toEqual(
      pages.map((_, index) => [index + 1, index + 98]),
    );
    expect(sheetOf(stdout).map(({ firstPage, lastPage }) => [firstPage, lastPage])).toEqual([
      ['L-099', 'L-104'],
      ['L-105', 'L-106'],
    ]);
    const { outlines, qpdf } = JSON.parse(
      home.output('qpdf --check all.pdf >/dev/null && qpdf --json all.pdf'),
    );
    expect([
      outlines.map((each) => each.destpageposfrom1),
      /JavaScript|OpenAction/.test(JSON.stringify(qpdf)),
    ]).toEqual([[2, 8], false]);
    home.output('mkdir ../got; pdfdetach -saveall -o ../got all.pdf');
    expect(home.files('got', 'latin1')).toEqual({
      ...Object.fromEntries(files.map(([name, bytes]) => [name, bytes.toString('latin1')])),
      'sums-1.bin': 'other',
    });
    expect([home.run(command).stdout, Object.keys(home.files())]).toEqual([stdout, ['all.pdf']]);
  });

  test('numbers run on across many PDFs and their files, which keep their own suffixes', () => {
    const home = new Home().write(
      'x.mbox',
      mbox(withFiles(['a.pdf', pdf('Larch')], ['dot.gif', GIF]), message('\nwords\n')),
    );
    const rows = sheetOf(home.run("mh store -pdf -attachments ../x.mbox -bates 9 -as 'm%m.pdf' -csv").stdout);
    expect(rows.map(({ path, firstPage, lastPage }) => `${path} ${firstPage} ${lastPage}`.trim())).toEqual([
      'm1.pdf 9 11',
      'm1-1.pdf',
      'm1.gif',
      'm2.pdf 12 12',
    ]);
    expect(pagesOf(home, 'm1.pdf')[1]).toMatch(/Larch[^]*page 2 of 3\s+10\s*$/);
  });

  test('a form has its values, and a PDF that would show more than its reader does is not printed', () => {
    const form = pdfDrawing('', {
      page: '/Annots[6 0 R]',
      catalog: '/AcroForm<</Fields[6 0 R]/NeedAppearances true>>',
      others: ['<</Subtype/Widget/FT/Tx/T(name)/V(Okonkwo)/DA(/Helv 12 Tf)/Rect[200 600 400 620]>>'],
    });
    const secret = 'BT /F1 12 Tf 72 700 Td (Secret) Tj ET';
    const covered = pdfDrawing(secret, {
      page: '/Annots[<</Subtype/Square/IC[0 0 0]/Rect[60 690 200 720]>>]',
    });
    const layered = pdfDrawing(secret, {
      catalog: '/OCProperties<</OCGs[6 0 R]/D<</OFF[6 0 R]>>>>',
      others: ['<</Type/OCG/Name(a)>>'],
    });
    const home = Home.withFile(withFiles(['a.pdf', form], ['b.pdf', covered], ['c.pdf', layered]));
    expect(home.run('mh store -pdf -attachments ../m.eml -outfile all.pdf -noverbose').stderr).toMatch(
      /b.pdf has marks over[^]*c.pdf has hidden layers/,
    );
    expect(
      pagesOf(home, 'all.pdf')
        .join('')
        .match(/Okonkwo|Secret/g),
    ).toEqual(['Okonkwo']);
  });

  test('numbers that an earlier run may have used get a warning', () => {
    const home = Home.withFile(message('\nwords\n'));
    const stderrs = ['A1', 'A1', 'A2'].map(
      (first) => home.run(`mh store -pdf ../m.eml -bates ${first} -noverbose`).stderr,
    );
    expect(stderrs).toEqual(['', '', expect.stringContaining('m.eml.pdf is left from an earlier run')]);
  });

  test('a character that no font has is named', () => {
    // Few machines have a font for the Tangut script.
    const home = Home.withFile(html('<p>\u{17000} \u03a9</p>'));
    const hasFont = home.run('fc-list :charset=17000').stdout !== '';
    expect(home.run('mh store -pdf -noverbose ../m.eml').stderr).toMatch(
      hasFont ? /^$/ : /such as \u{17000} are printed as boxes/u,
    );
  });

  test('an interrupt leaves nothing of the browser behind', () => {
    const home = new Home()
      .write('x.mbox', mbox(...Array(500).fill(message('\nwords\n'))))
      .write('t/.keep', '');
    home.run(
      'TMPDIR=~/t mh store -pdf -noverbose ../x.mbox & until [ -e 1.pdf ] || ! kill -0 $!; do sleep 0.02; done; kill $!; wait',
    );
    expect([readdirSync(home.file('t')), '1.pdf' in home.files()]).toEqual([['.keep'], true]);
  });
});

test('-bates needs a number at its end', () => {
  expect(Home.withFile(message('\n.\n')).run('mh store -pdf ../m.eml -bates LEE')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('such as LEE-0001, and not "LEE"'),
  });
});
