// The forms are those that the programs write.
import { Home, ROOT } from '../support/home';
import { forwarded, mbox, multipart, text } from '../support/mail';

const MARK = '[quoted mail left out]';
const WROTE = 'On Mon, 2 Mar 2026 at 10:00, Bo <bo@example.org> wrote:';
const WROTE_HTML =
  'On Mon, 2 Mar 2026 at 10:00, Bo &lt;<a href="mailto:bo@example.org">bo@example.org</a>&gt; wrote:';
const FIELDS = 'From: Bo\nSent: Monday, March 2, 2026 10:00 AM\nTo: Ann\nSubject: Fence\n\n';
const FIELDS_HTML = '<b>From:</b> Bo<br><b>Sent:</b> Monday<br><b>To:</b> Ann<br><b>Subject:</b> Fence';
const mail = (body, subject = 'Re: Fence') =>
  `From: Ann Lee <ann@example.org>\nSubject: ${subject}\n${body.startsWith('Content') ? body : text(`${body}\n`, body.startsWith('<') ? 'html' : 'plain')}`;

const CUT = {
  Gmail: `Yes.\n\n${WROTE}\n\n> Earlier?\n>`,
  'Gmail, with a broken line':
    'Yes.\n\nOn Mon, 2 Mar 2026 at 10:00, Bo <\nbo@example.org> wrote:\n> Earlier?',
  'Apple Mail': `Yes.\n\n> ${WROTE}\n>\n> Earlier?`,
  'Thunderbird, in German': 'Yes.\n\nAm 02.03.26 um 10:00 schrieb Bo:\n> Earlier?',
  Outlook: `Yes.\n\n-----Original Message-----\n${FIELDS}Earlier?`,
  'Outlook on the web': `Yes.\n________________________________\n${FIELDS}Earlier?`,
  "Gmail's HTML": `<div>Yes.</div><div class="gmail_quote"><div class="gmail_attr">${WROTE_HTML}<br></div><blockquote class="gmail_quote">Earlier?<blockquote>More</blockquote></blockquote></div>`,
  "Apple Mail's HTML": `<div>Yes.<br><blockquote type="cite">${WROTE_HTML}</blockquote></div><blockquote type="cite">Earlier?</blockquote>`,
  "Thunderbird's HTML":
    '<p>Yes.</p><div class="moz-cite-prefix">On 3/2/26 10:00, Bo wrote:<br></div><blockquote type="cite">Earlier?</blockquote>',
  "Outlook's HTML": `<p>Yes.</p><div style="border:none;border-top:solid #E1E1E1 1.0pt"><p>${FIELDS_HTML}</p></div><p>Earlier?</p>`,
  'the HTML of Outlook on the web': `<div>Yes.</div><hr tabindex="-1"><div id="divRplyFwdMsg">${FIELDS_HTML}</div><div>Earlier?</div>`,
};
const KEPT = {
  'an answer below': mail(`${WROTE}\n> Earlier?\n\nYes.`),
  'a postscript': mail(`Yes.\n\n${WROTE}\n> Earlier?\n\nPS: Bring nails.`),
  'a postscript in HTML': mail(
    `<p>Yes.</p><div>${WROTE_HTML}</div><blockquote>Earlier?</blockquote><p>PS: Bring nails.</p>`,
  ),
  "the writer's own citation": mail('The lease says:\n> No fences.'),
  'a pointer to answers': mail(`See my answers below.\n\n${FIELDS}Earlier? Yes.`),
  'answers with a name': mail(`Hello.\n\n${FIELDS}Earlier?\n[Ann] Yes.`),
  'answers between marked lines': mail(`Hello.\n\n-----Original Message-----\n${FIELDS}> Earlier?\nYes.`),
  "a postscript below Outlook's quotation": mail(`Yes.\n\n${FIELDS}Earlier?\n\nP.S. Bring nails.`),
  'a signature there': mail(`Yes.\n\n${FIELDS}Earlier?\n\n-- \nAnn Lee`),
  'nothing but a greeting above it': mail(`Dear Bo,\n\n${FIELDS}Earlier?\nYes.`),
  'an answer in red': mail(
    `<p>Done.</p><div>${WROTE_HTML}</div><blockquote>Earlier? <font color="#ff0000">Yes.</font></blockquote>`,
  ),
  'a forward': mail(`Look.\n\n${FIELDS}Earlier?`, 'FW: Fence'),
  'a forward in a reply': mail(`Look.\n\n---------- Forwarded message ---------\n${FIELDS}Earlier?`),
  "Apple Mail's forward": mail(`Look.\n\n> Begin forwarded message:\n>\n> From: Bo\n> Earlier?`),
  "Eudora's forward": mail(`--- begin forwarded text\n\n${FIELDS}Earlier?`),
  'a letter with another subject': mail(`Look.\n\n${FIELDS}Earlier?`, 'Re: Gate'),
  'an attached reply': mail(multipart('mixed', text('Look.\n'), forwarded(mail(CUT.Gmail)))),
  'nothing but a quotation': mail(`${WROTE}\n> Earlier?`),
};

function texts(messages, switches) {
  const rows = new Home()
    .write('x.mbox', mbox(...Object.values(messages)))
    .output(`mh list -json -body ../x.mbox ${switches}`)
    .trim()
    .split('\n');
  return Object.fromEntries(
    Object.keys(messages).map((name, index) => [
      name,
      JSON.parse(rows[index]).text.replace(/\s+/g, ' ').trim(),
    ]),
  );
}
const mapped = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

test('the earlier mail at the end of a reply gives way to a mark', () => {
  expect(
    texts(
      mapped(CUT, (body) => mail(body)),
      '-noquotes',
    ),
  ).toEqual(mapped(CUT, () => `Yes. ${MARK}`));
});

test('in doubt, all is kept', () => {
  expect(texts(KEPT, '-noquotes')).toEqual(texts(KEPT, ''));
});

test('a signature below the quotation stays, and so does a line that the writer may have typed', () => {
  expect(
    texts(
      {
        a: mail(`Yes.\n\n${WROTE}\n> Earlier?\n\n-- \nAnn`),
        b: mail('I doubt what Bo wrote:\nBut well.\nBo wrote:\n> Earlier?'),
      },
      '-noquotes',
    ),
  ).toEqual({
    a: `Yes. ${MARK} -- Ann`,
    b: `I doubt what Bo wrote: But well. Bo wrote: ${MARK}`,
  });
});

test.each([
  'mh show -noquotes ../m.eml',
  'mh show -html -noquotes ../m.eml',
  'mh list -csv -body -noquotes ../m.eml -query earlier',
  'mh store -markdown -noquotes ../m.eml -outfile - -noverbose',
  'mh store -html -noquotes ../m.eml -outfile - -noverbose',
  `node -e "(async () => { for await (const each of require('${ROOT}').readMail('../m.eml', { quotes: false })) console.log(await each.text()); })()"`,
])('%s', (command) => {
  for (const body of [CUT.Gmail, CUT["Gmail's HTML"]]) {
    const output = Home.withFile(mail(body)).output(command);
    expect([/Yes\.[^]*quoted mail left out/.test(output), output.includes('Earlier')]).toEqual([true, false]);
  }
});
