import iconv from 'iconv-lite';
import { decodeText } from '../../../src/mime/charsets/charsets';
import { Home } from '../../support/home';
import { latin1 } from '../../support/mail';

const RUSSIAN = 'Добрый день! Направляю вам счёт за март.';

test.each(
  [
    [RUSSIAN, 'cp1251 koi8-r cp866 iso88595'],
    ['Привет, как дела?', 'cp1251 koi8-r'],
    ['СРОЧНО ОПЛАТИТЕ СЧЁТ НА ЭТОЙ НЕДЕЛЕ', 'cp1251'],
    ['Доброго дня! Надсилаю рахунок за березень і акт.', 'cp1251 koi8-u'],
    ['Здравейте, изпращам ви фактурата за месец март.', 'cp1251'],
    ['<p style="color:red">Скидка 20% на iPhone и iPad только сегодня</p>', 'cp1251 koi8-r'],
    ['您好，附件是发票，请查收。', 'gbk'],
    ['會議改到星期三下午，請準時參加。', 'big5'],
    ['請求書をお送りします。', 'cp932 euc-jp'],
    ['サーバーのメンテナンス', 'cp932 euc-jp'],
    ['안녕하세요 청구서를 보냅니다', 'cp949'],
    ['Καλημέρα, σας στέλνω το τιμολόγιο του Μαρτίου', 'cp1253'],
    ['שלום, מצורפת החשבונית של חודש מרץ', 'cp1255'],
  ].flatMap(([text, charsets]) => charsets.split(' ').map((charset) => [charset, text])),
)('%s is recognised in "%s"', (charset, text) => {
  for (const label of [undefined, 'utf-8', 'us-ascii'])
    expect(decodeText(iconv.encode(text, charset), label)).toBe(text);
});

test.each([
  'Grüße',
  'ÄÖÜ äöü ß',
  'àéèùç',
  '£5 – “ok”…',
  '«Été» — déjà vu',
  'Ação e informações são opções',
  'Hyvää päivää, öljyä',
  'Þórður á Íslandi, það er æði',
  '•••\xa0\xa0\xa0»»» ©®™ ½¼¾',
  'ÉTÉ À ÉVIAN',
  '°º¤ø,¸¸,ø¤º°`°º¤ø',
  'Größenmaßstäbe übermäßig',
  'smörgåsbord blåbærsyltetøy',
])('the Western "%s" is not guessed away', (text) => {
  expect(decodeText(iconv.encode(text, 'cp1252'))).toBe(text);
  expect(decodeText(iconv.encode(`${text}\n`.repeat(30), 'cp1252'))).toBe(`${text}\n`.repeat(30));
});

test('a label that the bytes disprove gives way, and one that they do not stays', () => {
  expect(decodeText(iconv.encode(RUSSIAN, 'cp1251'), 'iso-2022-jp')).toBe(RUSSIAN);
  expect(decodeText(iconv.encode(RUSSIAN, 'cp1251'), 'iso-8859-1')).toMatch(/^Äîáðûé/);
});

const withRawNames = (body) =>
  iconv.encode(
    `Subject: Да\nContent-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: image/png; name="Акт.png"\n\nP\n--b\n${body}\n--b--\n`,
    'koi8-r',
  );

test.each([`\n${RUSSIAN}`, 'Content-Type: text/plain; charset=koi8-r\n\nx'])(
  'the rest of a message decides its raw names: %j',
  (body) => {
    const { subject, parts } = JSON.parse(Home.withFile(withRawNames(body)).output('mh list -json ../m.eml'));
    expect([subject, parts[0].parts[0].filename]).toEqual(['Да', 'Акт.png']);
  },
);

test('-charset overrides label and guess in all three commands', () => {
  const home = Home.withFile(withRawNames('Content-Type: text/plain; charset=iso-8859-1\n\nНет'));
  expect(home.output('mh list -format "%{subject}" -charset koi8-r ../m.eml')).toBe('Да\n');
  expect(home.output('mh show -charset koi8-r ../m.eml')).toContain('\nНет\n');
  expect(home.run('mh store -attachments -charset koi8-r ../m.eml').stderr).toContain('as file Акт.png');
  expect(Home.withFile(latin1('A: b\n\n')).run('mh show -charset klingon ../m.eml').stderr).toBe(
    'mh show: the charset "klingon" is unknown\n',
  );
});
