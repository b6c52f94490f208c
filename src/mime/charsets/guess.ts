// Guesses the charset of text that has no label. Each candidate decodes the bytes, and the one under which
// they make the most likely text wins. A cost is the negative logarithm of a likelihood.

/** An alphabet, with its letters from the most frequent to the least. */
interface Alphabet {
  charsets: string[];
  letters: string;
}

/** A script of two bytes to a character. `usual` matches the bytes of the few thousand in everyday use. */
interface Script {
  charset: string;
  character: RegExp;
  usual: RegExp;
  frequent: string;
}

const ALPHABETS: Alphabet[] = [
  {
    charsets: ['windows-1251', 'koi8-u', 'cp866', 'iso-8859-5'],
    letters: 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіъёїєјўљњћђџґ',
  },
  { charsets: ['windows-1253'], letters: 'αοτεινσρκπμςηυλίόάέδγήωύχθφώβξζψϊϋ' },
  { charsets: ['windows-1255'], letters: 'יוהלארתבמשנםעדקחפכןגטצסזךףץ' },
  { charsets: ['windows-1256'], letters: 'اليمونرتبةعدسفهكقأحجشطصىخإضزثذغئءظؤآ' },
];

const STOPS = '，。、：？！“”（）「」　・ー';
const KANA =
  'のにはをたがでてとしれさあるいかなすまもりおくらこっんうきよごせだけつめわどえそちみばンスルトイクリラ';
const SCRIPTS: Script[] = [
  {
    charset: 'gb18030',
    character: /[\x81-\xfe][@-~\x80-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/,
    frequent: `${STOPS}的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日请您件附公司月收谢问题工报告表文合票`,
  },
  {
    charset: 'big5-hkscs',
    character: /[\x81-\xfe][@-~\xa1-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xa4-\xc5]./,
    frequent: `${STOPS}的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡用道行所然家種事成方多經麼去法學如都同現當沒動面起看定天分還進好小部其些主樣理心本前開但因只從想實日請您件附公司月收謝問題工報告表文合票`,
  },
  {
    charset: 'cp932',
    character: /[\x81-\x9f\xe0-\xfc][@-~\x80-\xfc]|[\x80-\xff]/g,
    usual: /[\x81-\x83\x88-\x97]./,
    frequent: `${STOPS}${KANA}日本人会社月年書`,
  },
  {
    charset: 'euc-jp',
    character: /[\x8e\xa1-\xfe][\xa1-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xa3-\xa5\xb0-\xcf]./,
    frequent: `${STOPS}${KANA}日本人会社月年書`,
  },
  {
    charset: 'cp949',
    character: /[\x81-\xfe][A-Za-z\x81-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xb0-\xc8][\xa1-\xfe]/,
    frequent:
      '이다는의에을하고가지한를로서기은니사도있리자시어대인수아나것들그해정으일게보적요세습합입안부상전주라만면제내과성스여장원화신소구우문드감녕',
  },
];

const SAMPLE = 2048;
const COST = {
  ascii: 3,
  punctuation: 4,
  frequent: 5.8,
  usual: 9,
  rare: 14,
  absurd: 18,
  besideLatin: 7,
  oddCase: 6,
};
/** How much more likely than Western text, and than any other guess, a guess must be. */
const MARGIN = { western: 9, other: 1.5 };
const MIN_HIGH_BYTES = 4;
/** Text that is this unlikely for each byte even at its best is in none of our charsets. */
const MAX_COST_PER_BYTE = 6;
const PUNCTUATION = '\xa0«»–—‘’‚“”„…•·№€£©®°™§،؟';
const WESTERN_LETTERS = 'éäüöàèáóíçãåñßêúøâôæõîûùìòïëœ';

/** Undefined if in doubt, and for Western text. */
export function guessCharset(
  bytes: Buffer,
  decode: (bytes: Buffer, charset: string) => string,
): string | undefined {
  const raw = sampleOf(bytes);
  const high = raw.replace(/[\0-\x7f]+/g, '');
  // Rules and indents made of one or two symbols say nothing.
  if (
    high.length < MIN_HIGH_BYTES ||
    new Set(high).size < 3 ||
    !/[\x80-\xff]{2}|([\x81-\xfe][@-~]){3}/.test(raw)
  )
    return undefined;
  const read = (text: string, charset: string): string => decode(Buffer.from(text, 'latin1'), charset);
  const guesses = [
    ...ALPHABETS.flatMap(({ charsets, letters }) =>
      charsets.map((charset) => ({ charset, cost: alphabetCost(read(raw, charset), letters) })),
    ),
    ...SCRIPTS.map((script) => ({ charset: script.charset, cost: scriptCost(raw, script, read) })),
  ].sort((a, b) => a.cost - b.cost);
  const [best, second] = guesses;
  if (!best || !second || best.cost > MAX_COST_PER_BYTE * high.length) return undefined;
  const isClear =
    westernCost(read(raw, 'windows-1252')) - best.cost >= MARGIN.western &&
    second.cost - best.cost >= MARGIN.other;
  return isClear ? best.charset : undefined;
}

/** The stretches that are not ASCII, each with its neighbours. */
function sampleOf(bytes: Buffer): string {
  return bytes
    .toString('latin1', 0, 16 * SAMPLE * 4)
    .replace(/([\0-\x7f]{2})[\0-\x7f]+([\0-\x7f])/g, '$1 $2')
    .slice(0, SAMPLE)
    .replace(/(?<=^[^]{2000,})[\x80-\xff]+$/, '');
}

function alphabetCost(text: string, letters: string): number {
  return sumOverHigh(text, (character, before, after) => {
    const rank = letters.indexOf(character.toLowerCase());
    if (rank < 0) return PUNCTUATION.includes(character) ? COST.punctuation + 1 : COST.absurd;
    const isCapital = character !== character.toLowerCase();
    const capital = !isCapital
      ? 0
      : before !== before.toUpperCase()
        ? COST.oddCase
        : before !== before.toLowerCase()
          ? 0.7
          : 1.5;
    return 2.2 + rank / 9 + capital + (/[a-z]/i.test(before + after) ? COST.besideLatin : 0);
  });
}

/** Western words are mostly ASCII, so one accented letter after another is unlikely. */
function westernCost(text: string): number {
  return sumOverHigh(text, (character, before) => {
    if (character === before && !/\p{L}/u.test(character)) return 0.5;
    if (PUNCTUATION.includes(character)) return COST.punctuation;
    const own = WESTERN_LETTERS.includes(character.toLowerCase()) ? 3.5 : 6.5;
    return own + (before > '\x7f' && !PUNCTUATION.includes(before) ? 3.5 : 0);
  });
}

function sumOverHigh(
  text: string,
  costOf: (character: string, before: string, after: string) => number,
): number {
  let sum = 0;
  for (let at = 0; at < text.length; at++)
    if (text.charCodeAt(at) > 0x7f) sum += costOf(text.charAt(at), text.charAt(at - 1), text.charAt(at + 1));
  return sum;
}

/** A character may take an ASCII byte for its second, which the other candidates would have had to explain. */
function scriptCost(raw: string, script: Script, read: (text: string, charset: string) => string): number {
  const matches = [...raw.matchAll(script.character)];
  const pairs = matches.filter(([pair]) => pair.length === 2);
  const characters = read(pairs.map(([pair]) => `${pair}\n`).join(''), script.charset).split('\n');
  return pairs.reduce(
    (sum, { 0: pair, index }, at) => {
      const character = characters[at] ?? '\ufffd';
      const own = script.frequent.includes(character)
        ? COST.frequent
        : character.includes('\ufffd')
          ? 2 * COST.absurd
          : script.usual.test(pair)
            ? COST.usual
            : COST.rare;
      const isInWord = /[a-z]/i.test(raw.charAt(index - 1)) && pairs[at - 1]?.index !== index - 2;
      return sum + own - (pair.charCodeAt(1) < 0x80 ? COST.ascii : 0) + (isInWord ? COST.besideLatin : 0);
    },
    (matches.length - pairs.length) * COST.absurd,
  );
}
