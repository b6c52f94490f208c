// Guesses the charset of text that has no label. Each candidate decodes the bytes, and the one under which
// they make the most likely text wins. A cost is the negative logarithm of a likelihood.
// chardet is not used, since it misjudges a single sentence of Russian.
import { remembered } from '../../system/memo';

/** A guess rests on no more than the first so many bytes. */
export const MAX_SEARCHED = 120 * 1024;

/** An alphabet, with its letters from the most frequent to the least. */
interface Alphabet {
  charsets: string[];
  letters: string;
}

/** A script of two bytes to a character. `usual` matches the bytes of the few thousand in everyday use. */
interface Script {
  charset: string;
  /** What Node's own decoder calls it. */
  label: string;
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
  'のにはをたがでてとしれさあるいかなすまもりおくらこっんうきよごせだけつめわどえそちみばンスルトイクリラッドシタアレフマカコプメテジロデサバムュ';
const SCRIPTS: Script[] = [
  {
    charset: 'gb18030',
    label: 'gbk',
    character: /[\x81-\xfe][@-~\x80-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/,
    frequent: `${STOPS}的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日请您件附公司月收谢问题工报告表文合票`,
  },
  {
    charset: 'big5-hkscs',
    label: 'big5',
    character: /[\x81-\xfe][@-~\xa1-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xa4-\xc5]./,
    frequent: `${STOPS}的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡用道行所然家種事成方多經麼去法學如都同現當沒動面起看定天分還進好小部其些主樣理心本前開但因只從想實日請您件附公司月收謝問題工報告表文合票`,
  },
  {
    charset: 'cp932',
    label: 'shift_jis',
    character: /[\x81-\x9f\xe0-\xfc][@-~\x80-\xfc]|[\x80-\xff]/g,
    usual: /[\x81-\x83\x88-\x97]./,
    frequent: `${STOPS}${KANA}日本人会社月年書`,
  },
  {
    charset: 'euc-jp',
    label: 'euc-jp',
    character: /[\x8e\xa1-\xfe][\xa1-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xa3-\xa5\xb0-\xcf]./,
    frequent: `${STOPS}${KANA}日本人会社月年書`,
  },
  {
    charset: 'cp949',
    label: 'euc-kr',
    character: /[\x81-\xfe][A-Za-z\x81-\xfe]|[\x80-\xff]/g,
    usual: /[\xa1\xb0-\xc8][\xa1-\xfe]/,
    frequent:
      '이다는의에을하고가지한를로서기은니사도있리자시어대인수아나것들그해정으일게보적요세습합입안부상전주라만면제내과성스여장원화신소구우문드감녕',
  },
];

/** Bytes that are not ASCII, with the single ASCII ones among and beside them. */
const STRETCH = /[\0-\x7f]?[\x80-\xff]{1,2000}(?:[\0-\x7f][\x80-\xff]{1,2000}){0,50}[\0-\x7f]?/g;
/** Two such bytes in a row, or three characters of a script whose second bytes may be ASCII. */
const NOT_WESTERN = /[\x80-\xff]{2}|([\x81-\xfe][@-~]){3}/;
/** In Shift JIS, where such a word has hardly any byte over 7F but 83. */
const KATAKANA_WORD = /(\x83[@-~\x80-\x96]|\x81\[){4}/;
const SAMPLE = 400;
/** Unlabelled mail is seldom in these, so they start with a handicap. */
const SELDOM = /^(iso-8859-5|windows-125[356])$/;
const COST = {
  ascii: 3,
  punctuation: 4,
  frequent: 5.8,
  usual: 9,
  rare: 14,
  absurd: 18,
  besideLatin: 7,
  oddCase: 6,
  seldom: 14,
};
/** How much more likely than Western text, and than any other guess, a guess must be. */
const MARGIN = { western: 9, other: 1.5 };
const MIN_DISTINCT_BYTES = 6;
/** Text that is this unlikely for each byte even at its best is in none of our charsets. */
const MAX_COST_PER_BYTE = 6;
const PUNCTUATION = '\xa0«»–—‘’‚“”„…•·№€£©®°™§،؟';
const WESTERN_LETTERS = 'éäüöàèáóíçãåñßêúøâôæõîûùìòïëœ';

/** What a charset of single bytes has for the bytes from 80 on. */
const upperHalfOf = remembered((charset) =>
  new TextDecoder(charset).decode(Uint8Array.from({ length: 128 }, (_, index) => 0x80 + index)),
);

/** Undefined if in doubt, and for Western text. */
export function guessCharset(bytes: Buffer): string | undefined {
  const raw = sampleOf(bytes);
  const high = raw.replace(/[\0-\x7f]+/g, '');
  // A few bytes say nothing, nor do ornaments made of a few symbols.
  if (new Set(high).size < MIN_DISTINCT_BYTES && !KATAKANA_WORD.test(raw)) return undefined;
  if (!NOT_WESTERN.test(raw)) return undefined;
  const western = westernCost(raw);
  const ceiling = Math.min(western - MARGIN.western, MAX_COST_PER_BYTE * high.length);
  const guesses = ALPHABETS.flatMap(({ charsets, letters }) =>
    charsets.map((charset) => ({
      charset,
      cost: alphabetCost(raw, upperHalfOf(charset), letters) + (SELDOM.test(charset) ? COST.seldom : 0),
    })),
  );
  for (const script of SCRIPTS) {
    // Decoding is dear, so a script is first tried as if every character that could be a frequent one were.
    const isHopeless = scriptCost(raw, script, undefined) > ceiling + MARGIN.other;
    if (!isHopeless)
      guesses.push({ charset: script.charset, cost: scriptCost(raw, script, new TextDecoder(script.label)) });
  }
  guesses.sort((a, b) => a.cost - b.cost);
  const [best, second] = guesses;
  return best && second && best.cost <= ceiling && second.cost - best.cost >= MARGIN.other
    ? best.charset
    : undefined;
}

/** The stretches that are not ASCII, each with its neighbours. */
function sampleOf(bytes: Buffer): string {
  const stretches = new Set<string>();
  let size = 0;
  for (const [stretch] of bytes.toString('latin1', 0, MAX_SEARCHED).matchAll(STRETCH)) {
    // What is repeated says no more than it did the first time.
    for (const word of stretch.split(/(?<=[\n ])/)) {
      if (!stretches.has(word)) size += word.length;
      stretches.add(word);
    }
    if (size >= SAMPLE) break;
  }
  return [...stretches].join('');
}

function alphabetCost(raw: string, upperHalf: string, letters: string): number {
  let sum = 0;
  let previous: 'small' | 'capital' | undefined;
  /** Whether the last letter was a capital, even in the word before. */
  let wasCapital = false;
  for (let at = 0; at < raw.length; at++) {
    const character = upperHalf.charAt(raw.charCodeAt(at) - 0x80);
    const small = character.toLowerCase();
    const rank = character === '' ? -1 : letters.indexOf(small);
    if (rank >= 0) {
      let capital = 0;
      if (small !== character && previous === 'small') capital = COST.oddCase;
      else if (small !== character) capital = wasCapital ? 0.1 : 1.5;
      const isBesideLatin = isLatin(raw.charCodeAt(at - 1)) || isLatin(raw.charCodeAt(at + 1));
      wasCapital = small !== character;
      sum += 2 + rank / 8 + capital + (isBesideLatin ? COST.besideLatin : 0);
    } else if (character !== '') {
      sum += PUNCTUATION.includes(character) ? COST.punctuation + 1 : COST.absurd;
    }
    if (rank < 0) previous = undefined;
    else previous = small === character ? 'small' : 'capital';
  }
  return sum;
}

/** Western words are mostly ASCII, so one accented letter after another is unlikely. */
function westernCost(raw: string): number {
  // Windows-1252 has its quotation marks and dashes among the bytes below A0.
  const isPunctuation = (character: string): boolean =>
    PUNCTUATION.includes(character) || /[\x80\x85\x91-\x97\x99]/.test(character);
  let sum = 0;
  for (let at = 0; at < raw.length; at++) {
    const character = raw.charAt(at);
    const before = raw.charAt(at - 1);
    if (character < '\x80') continue;
    if (character === before && character < '\xc0') sum += 0.5;
    else if (isPunctuation(character)) sum += COST.punctuation;
    else if (character < '\x8a') sum += COST.usual;
    else
      sum +=
        (WESTERN_LETTERS.includes(character.toLowerCase()) ? 3.5 : 6.5) +
        (before > '\x7f' && !isPunctuation(before) ? 3.5 : 0);
  }
  return sum;
}

/** A character may take an ASCII byte for its second, which the other candidates would have had to explain. */
function scriptCost(
  raw: string,
  script: Script,
  decoder: InstanceType<typeof TextDecoder> | undefined,
): number {
  const matches = [...raw.matchAll(script.character)];
  const pairs = matches.filter(([pair]) => pair.length === 2);
  const characters = decoder
    ?.decode(Buffer.from(pairs.map(([pair]) => `${pair}\n`).join(''), 'latin1'))
    .split('\n');
  let sum = (matches.length - pairs.length) * COST.absurd;
  for (const [at, { 0: pair, index }] of pairs.entries()) {
    const character = characters?.[at];
    if (character?.includes('\ufffd')) sum += 2 * COST.absurd;
    else if (!script.usual.test(pair)) sum += COST.rare;
    else sum += character === undefined || script.frequent.includes(character) ? COST.frequent : COST.usual;
    if (pair.charCodeAt(1) < 0x80) sum -= COST.ascii;
    if (isLatin(raw.charCodeAt(index - 1)) && pairs[at - 1]?.index !== index - 2) sum += COST.besideLatin;
  }
  return sum;
}

function isLatin(code: number): boolean {
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
}
