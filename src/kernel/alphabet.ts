// Lays the words of a search out in the 64 bits of the kernel's automaton.
import type { Search, Word } from './orders';
import { FIRST_OWN_SYMBOL, FOREIGN_SYMBOL, MAX_LETTERS, TOO_MANY_SYMBOLS, UNSEEN_SYMBOL } from './protocol';

/** With many words, each is cut short, but not to fewer letters than this. */
const MIN_LETTERS = 4;
const SYMBOLS_PER_CHARACTER = 4;
/** The numbers of links, as far as a page of any sane size has them. */
const LINK_NUMBER = /^\d{1,6}$/;
const ITEM_NUMBER = /^(\d+|[ivxlcdm]+)$/;
const ITEM_LETTERS = /^[a-z]{1,7}$/;

export class Alphabet {
  /** For each symbol, the bits of the letters that it is. */
  readonly letters: BigUint64Array = new BigUint64Array(256);
  /** The first bits of all words and of those that may be inner ones, and the last bits of all. */
  readonly ends: Record<'first' | 'inner' | 'last', bigint> = { first: 0n, inner: 0n, last: 0n };
  /** The last bits of the words that rendering may add to HTML. */
  readonly added: Record<'byLinks' | 'byNumberedLists' | 'byLetteredLists', bigint> = {
    byLinks: 0n,
    byNumberedLists: 0n,
    byLetteredLists: 0n,
  };
  private readonly lastBits: Map<Word, bigint> = new Map();
  private readonly ownSymbols: Map<string, number> = new Map();
  private usedBits: number = 0;

  constructor(private readonly search: Search) {
    const words = new Set(search.probes.flatMap((probe) => (probe.kind === 'words' ? probe.words : [])));
    const share = Math.max(MIN_LETTERS, Math.floor(MAX_LETTERS / words.size));
    for (const word of words) this.add(word, share);
  }

  /** The bits that are all set where the words are. A word for which there was no room is taken to be there. */
  bitsOf(words: Word[]): bigint {
    return words.reduce((bits, word) => bits | (this.lastBits.get(word) ?? 0n), 0n);
  }

  /** With the first symbol in the lowest byte. */
  symbolsOf(code: number): number {
    const symbols = Array.from(this.search.baseOf(String.fromCodePoint(code)), (letter) =>
      this.symbolOf(letter),
    );
    if (symbols.length === 0) return UNSEEN_SYMBOL;
    if (symbols.length > SYMBOLS_PER_CHARACTER) return TOO_MANY_SYMBOLS;
    return symbols.reduceRight((packed, symbol) => (packed << 8) | symbol, 0);
  }

  private symbolOf(letter: string): number {
    return letter < '\x80' ? letter.charCodeAt(0) : (this.ownSymbols.get(letter) ?? FOREIGN_SYMBOL);
  }

  private add(word: Word, share: number): void {
    const base = Array.from(word.text, (character) => this.search.baseOf(character)).join('');
    const letters = [...base].slice(0, Math.min(share, MAX_LETTERS - this.usedBits));
    if (letters.length === 0) return;
    const first = 1n << BigInt(this.usedBits);
    const last = first << BigInt(letters.length - 1);
    for (const letter of letters) this.addLetter(letter);
    this.lastBits.set(word, last);
    this.ends.first |= first;
    this.ends.last |= last;
    if (word.mayBeInner) this.ends.inner |= first;
    if (LINK_NUMBER.test(base)) this.added.byLinks |= last;
    if (ITEM_NUMBER.test(base)) this.added.byNumberedLists |= last;
    if (ITEM_LETTERS.test(base)) this.added.byLetteredLists |= last;
  }

  private addLetter(letter: string): void {
    if (this.symbolOf(letter) === FOREIGN_SYMBOL)
      this.ownSymbols.set(letter, FIRST_OWN_SYMBOL + this.ownSymbols.size);
    const bit = 1n << BigInt(this.usedBits++);
    const symbol = this.symbolOf(letter);
    this.letters[symbol] = (this.letters[symbol] ?? 0n) | bit;
    const capital = letter.toUpperCase().charCodeAt(0);
    if (symbol < FIRST_OWN_SYMBOL) this.letters[capital] = this.letters[symbol];
  }
}
