// Generates mail and queries about it. A letter knows its own words, so the right answer needs no code of ours.
import fc from 'fast-check';
import { pdf } from './documents';
import { attachment, base64, encoded, forwarded, multipart, part } from './mail';

const WORDS = ['potato', 'potatoes', 'garden', 'invoice', 'blue', 'café', '台北', 'r2d2'];
const PEOPLE = [
  { name: 'Ann Lee', address: 'ann@example.org' },
  { name: 'Bob Garden', address: 'bob@example.net' },
  { name: 'Zoë Ann', address: 'zoe@potato.example' },
  { name: 'Lee', address: 'joann@example.org' },
];
const NAMES = ['ann', 'lee', 'bob', 'zoe', 'joann', 'garden', 'potato'];
const FLAG_LETTERS = { seen: 'R', answered: 'A', flagged: 'F', draft: 'T' };
const STATES = { read: 'seen', starred: 'flagged', replied: 'answered', draft: 'draft', seen: 'seen' };
export const MAILBOXES = ['Inbox', 'Inbox/Old Bills', 'Sent'];
const DAYS = [1, 4, 7, 10, 13];

const some = (values, maxLength) => fc.array(fc.constantFrom(...values), { maxLength });
const rarely = (arbitrary) => fc.oneof(fc.constant(undefined), fc.constant(undefined), arbitrary);

const letter = fc.record({
  from: fc.constantFrom(...PEOPLE).map((person) => [person]),
  to: some(PEOPLE, 2),
  cc: some(PEOPLE, 1),
  bcc: some(PEOPLE, 1),
  subject: some(WORDS, 2),
  body: some(WORDS, 4),
  file: rarely(
    fc.record({ name: some(WORDS.slice(0, 5), 1), words: some(WORDS.slice(0, 5), 2), isPdf: fc.boolean() }),
  ),
  inner: rarely(fc.record({ subject: some(WORDS, 1), body: some(WORDS, 2) })),
  flags: fc.subarray(Object.keys(FLAG_LETTERS)),
  mailbox: fc.constantFrom(...MAILBOXES),
  day: fc.constantFrom(...DAYS),
  isNote: fc.integer({ min: 0, max: 5 }).map((each) => each === 0),
  tag: fc.constantFrom('red', 'green'),
  form: fc.constantFrom('plain', 'base64', 'html', 'crlf', 'encoded words'),
});

/** Each has its `raw` text, and an `id` that is the first word of its subject. */
export function lettersOf(count, seed) {
  return fc.sample(letter, { seed, numRuns: count, unbiased: true }).map((each, index) => {
    const made = { ...each, id: `n${index}x`, subject: [`n${index}x`, ...each.subject] };
    const raw = rawOf(made);
    return { ...made, raw, size: Buffer.byteLength(raw) };
  });
}

function rawOf({ subject, body, file, inner, flags, day, isNote, tag, form, ...people }) {
  const inHeader = (text) =>
    form === 'encoded words' ? `=?utf-8?b?${Buffer.from(text).toString('base64')}?=` : text;
  const peopleField = (name) =>
    people[name].length > 0 &&
    `${name}: ${people[name].map((each) => `${inHeader(each.name)} <${each.address}>`).join(',\n ')}`;
  const words = `${body.join(' ')}\n`;
  const own =
    form === 'base64'
      ? encoded('text/plain; charset=utf-8', words)
      : form === 'html'
        ? part(
            'text/html; charset=utf-8',
            `<p title=garden>${words.replace(/\b(\w\w)(\w\w\w)/g, '$1<b>$2</b>')}`,
          )
        : part('text/plain; charset=utf-8', words);
  const others = [
    file &&
      attachment(
        fileNameOf(file),
        file.isPdf ? pdf(['scan', ...file.words].join(' ')) : `${file.words.join(' ')}\n`,
        file.isPdf ? 'application/pdf' : 'text/plain',
      ),
    inner &&
      forwarded(
        `Subject: ${inner.subject.join(' ')}\n${part('text/plain; charset=utf-8', base64(`${inner.body.join(' ')}\n`), 'Content-Transfer-Encoding: base64')}`,
      ),
  ].filter(Boolean);
  const fields = [
    ...['from', 'to', 'cc', 'bcc'].map(peopleField),
    `Subject: ${inHeader(subject.join(' '))}`,
    `Date: ${day} Jun 2025 12:00 +0000`,
    `X-Status: ${flags.map((flag) => FLAG_LETTERS[flag]).join('')}`,
    `X-Tag: ${tag}`,
    isNote && 'X-Uniform-Type-Identifier: com.apple.mail-note',
  ];
  const raw = `${fields.filter(Boolean).join('\n')}\n${others.length > 0 ? multipart('mixed', own, ...others) : own}`;
  return form === 'crlf' ? raw.replaceAll('\n', '\r\n') : raw;
}

const fileNameOf = ({ name, isPdf }) => `${[...name, 'doc'].join('_')}.${isPdf ? 'pdf' : 'txt'}`;
const plain = (text) => text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
const wordsIn = (text) => plain(text).split(/[ @._]/);
const PEOPLE_FIELDS = {
  from: ['from'],
  to: ['to', 'cc', 'bcc'],
  cc: ['cc'],
  bcc: ['bcc'],
  with: ['from', 'to', 'cc', 'bcc'],
};

/** The runs of words that a field of a query looks at, as mh(1) describes them. */
function textsOf(each, field) {
  if (field in PEOPLE_FIELDS)
    return PEOPLE_FIELDS[field].flatMap((name) => each[name]).flatMap(({ name, address }) => [name, address]);
  if (field === 'subject') return [each.subject.join(' ')];
  if (field === 'body') return [each.body.join(' '), each.inner?.body.join(' ') ?? ''];
  if (field === 'filename') return each.file ? [fileNameOf(each.file)] : [];
  const own = ['with', 'subject', 'body', 'filename'].flatMap((name) => textsOf(each, name));
  return [...own, each.inner?.subject.join(' ') ?? '', each.file?.words.join(' ') ?? ''];
}

/** A question is its `text`, and whether it `holds` for a letter. A value's `holds` takes the field too. */
const wordValue = (vocabulary) =>
  fc
    .oneof(
      fc.constantFrom(...vocabulary).map((word) => [word, (words) => words.includes(plain(word))]),
      fc
        .constantFrom(...vocabulary)
        .map((word) => [plain(word).toUpperCase(), (words) => words.includes(plain(word))]),
      fc
        .constantFrom('pota', 'gard', 'an', 'caf')
        .map((start) => [`${start}*`, (words) => words.some((word) => word.startsWith(start))]),
    )
    .map(([text, isIn]) => ({ text, holds: (each, field) => textsOf(each, field).map(wordsIn).some(isIn) }));
const phraseValue = fc.tuple(fc.constantFrom(...WORDS), fc.constantFrom(...WORDS)).map((words) => ({
  text: `"${words.join(' ')}"`,
  holds: (each, field) =>
    textsOf(each, field).some((text) =>
      ` ${wordsIn(text).join(' ')} `.includes(` ${plain(words.join(' '))} `),
    ),
}));

/** Every operator, in every way that it can be written, around questions or values. */
function combined(inner) {
  const pair = (forms, join) =>
    fc.tuple(fc.constantFrom(...forms), inner, inner).map(([form, a, b]) => ({
      text: form(a.text, b.text),
      holds: (...about) => join(a.holds(...about), b.holds(...about)),
    }));
  return fc.oneof(
    pair([(a, b) => `(${a} ${b})`, (a, b) => `(${a} AND ${b})`], (a, b) => a && b),
    pair([(a, b) => `(${a} OR ${b})`, (a, b) => `(${a} | ${b})`, (a, b) => `{${a} ${b}}`], (a, b) => a || b),
    fc
      .tuple(fc.constantFrom('-', 'NOT '), inner)
      .map(([not, a]) => ({ text: not + a.text, holds: (...about) => !a.holds(...about) })),
  );
}

const inField = (fields, value) =>
  fc
    .tuple(fc.constantFrom(...fields), fc.oneof(value, value, combined(value)))
    .map(([field, { text, holds }]) => ({
      // A minus stands before a field, or within its brackets.
      text: field === 'anywhere' ? text : `${field}:${/^(-|NOT)/.test(text) ? `(${text})` : text}`,
      holds: (each) => holds(each, field),
    }));
const listed = (entries) => fc.constantFrom(...entries.map(([text, holds]) => ({ text, holds })));

function termAbout(letters) {
  const sizes = letters.slice(0, 8).flatMap(({ size }) => [size - 1, size, size + 1]);
  return fc.oneof(
    {
      weight: 3,
      arbitrary: inField(['anywhere'], fc.oneof(wordValue([...WORDS, ...NAMES]), wordValue(WORDS))),
    },
    { weight: 3, arbitrary: inField(Object.keys(PEOPLE_FIELDS), wordValue(NAMES)) },
    {
      weight: 3,
      arbitrary: inField(
        ['subject', 'body', 'filename'],
        fc.oneof(wordValue(WORDS), wordValue(WORDS), phraseValue),
      ),
    },
    listed(
      Object.entries(PEOPLE_FIELDS).flatMap(([field, names]) =>
        PEOPLE.map((person) => [
          `${field}:${person.address}`,
          (each) => names.some((name) => each[name].includes(person)),
        ]),
      ),
    ),
    listed([
      ...Object.entries(STATES).map(([state, flag]) => [`is:${state}`, (each) => each.flags.includes(flag)]),
      ['is:unread', (each) => !each.flags.includes('seen')],
    ]),
    listed([
      ['in:inbox', (each) => each.mailbox.startsWith('Inbox')],
      ['label:old-bills', (each) => each.mailbox === 'Inbox/Old Bills'],
      ['in:/sent', (each) => each.mailbox === 'Sent'],
      ['in:anywhere', () => true],
      ['has:attachment', (each) => Boolean(each.file ?? each.inner)],
      ['kind:note', (each) => each.isNote],
      ['kind:mail', (each) => !each.isNote],
    ]),
    // Today is noon on 15 June.
    listed(
      DAYS.flatMap((day) => [
        [`after:2025/6/${day}`, (each) => each.day >= day],
        [`before:2025/6/${day}`, (each) => each.day < day],
        [`newer_than:${15 - day}d`, (each) => each.day >= day],
        [`older_than:${15 - day}d`, (each) => each.day < day],
      ]),
    ),
    listed(
      sizes.flatMap((size) => [
        [`larger:${size}`, (each) => each.size > size],
        [`smaller:${size}`, (each) => each.size < size],
      ]),
    ),
  );
}

const has = (texts, piece) => texts.some((text) => text.toLowerCase().includes(piece));
const written = (each, ...names) =>
  names.flatMap((name) => each[name]).map(({ name, address }) => `${name} <${address}>`);
const SWITCHES = {
  from: [['ann', 'lee <', 'zoë', 'example.n'], (each, piece) => has(written(each, 'from'), piece)],
  to: [['ann', 'garden', 'otato'], (each, piece) => has(written(each, 'to', 'cc'), piece)],
  subject: [['otat', 'afé', '台', 'e g'], (each, piece) => has(textsOf(each, 'subject'), piece)],
  search: [['otatoe', 'garden', '北', 'e p', '2d'], (each, piece) => has(textsOf(each, 'body'), piece)],
  field: [
    ['X-Tag:red', 'x-tag:ee', 'bcc:bob'],
    (each, piece) =>
      piece.startsWith('bcc') ? has(written(each, 'bcc'), 'bob') : each.tag.includes(piece.slice(6)),
  ],
  after: [['2025-06-04', '2025-06-10'], (each, date) => each.day >= Number(date.slice(-2))],
  before: [['2025-06-07', '2025-06-13'], (each, date) => each.day < Number(date.slice(-2))],
};

/** The values of the filter switches, and whether they hold for a letter. */
export function questionAbout(letters) {
  const term = termAbout(letters);
  const nested = fc.oneof(term, combined(term), combined(fc.oneof(term, combined(term))));
  // OR binds closer than the blank.
  const bare = fc.tuple(term, term, term).map(([a, b, c]) => ({
    text: `${a.text} ${b.text} OR ${c.text}`,
    holds: (each) => a.holds(each) && (b.holds(each) || c.holds(each)),
  }));
  const query = fc.tuple(
    fc.constant('query'),
    fc.array(fc.oneof(nested, nested, nested, bare), { minLength: 1, maxLength: 2 }),
  );
  const other = fc.oneof(
    ...Object.entries(SWITCHES).map(([name, [values, holds]]) =>
      fc
        .subarray(values, { minLength: 1, maxLength: 2 })
        .map((texts) => [name, texts.map((text) => ({ text, holds: (each) => holds(each, text) }))]),
    ),
  );
  return fc
    .oneof(fc.tuple(query), fc.tuple(query), fc.tuple(other), fc.tuple(query, other))
    .map((switches) => ({
      choices: Object.fromEntries(switches.map(([name, values]) => [name, values.map(({ text }) => text)])),
      holds: (each) => switches.every(([, values]) => values.some(({ holds }) => holds(each))),
    }));
}
