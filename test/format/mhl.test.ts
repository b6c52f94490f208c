import { Home, NMH, describeWith, lines } from '../support/home';

const MESSAGE = lines(
  'To: "A, a" <a@x>, b@x',
  'Subject: one two three',
  '  four five six',
  'X-Dup: 1',
  'X-Dup: 2',
  'X-Enc: =?utf-8?q?caf=C3=A9?=',
  '',
  'body',
);

/** A form, and the header that both we and nmh make with it. */
const CASES = [
  [
    ['; comment', ':rule', 'Subject:'],
    ['rule', 'Subject:  one two three', '\t   four five six'],
  ],
  [
    ['leftadjust,compwidth=12', 'Subject:uppercase'],
    ['SUBJECT:    ONE TWO THREE', '\t    FOUR FIVE SIX'],
  ],
  [
    ['width=20,overflowtext=">>",overflowoffset=2', 'Subject:compress'],
    ['Subject: one two th', '  >>ree four five s', '  >>ix'],
  ],
  [['Subject:compress,nowrap,width=10,component="S",offset=2'], ['  S: one two three four five six']],
  [['Subject:length=1,nocomponent'], [' one two three']],
  [
    ['X-Dup:', 'X-Enc:decode,nonewline', ':!'],
    ['X-Dup:  1', '        2', 'X-Enc: café!'],
  ],
  [['X-Dup:split'], ['X-Dup:  1', 'X-Dup:  2']],
  [['X-Dup:center,width=20,split'], ['     X-Dup:  1', '     X-Dup:  2']],
  [['ignores=to,subject,x-dup', 'extras:nocomponent'], ['X-Enc:  =?utf-8?q?caf=C3=A9?=']],
  [['To:formatfield="<%(mbox{text})>"'], ['To: <a>,', '    <b>']],
  [
    ['addrfield,formatfield="%(addr{text})"', 'To:', 'MessageName:'],
    ['To: a@x,', '    b@x', 'MessageName: (Message 1)'],
  ],
];

function header(program, form) {
  const home = Home.withInbox([MESSAGE], 'moreproc: cat', 'mhshow-show-text/plain: true').write(
    'Mail/f',
    lines(...form),
  );
  return home.output(`${program} 1 -noheader -form f`);
}

test.each(CASES)('%j', (form, expected) => {
  expect(header('mhshow', form)).toBe(lines(...expected));
});

describeWith(`${NMH}/mhshow`)('nmh', () => {
  test.each(CASES)('agrees on %j', (form, expected) => {
    expect(header(`${NMH}/mhshow`, form)).toBe(lines(...expected));
  });
});
