// What the kernel is asked about each term of a query, and what follows from its answers.
import { type Places, type Probe, type Search, type Word, fitsKernel } from '../kernel/orders';
import { MAX_PROBE_TEXT } from '../kernel/protocol';
import { foldLiteral } from './literal-text';
import { Phrase } from './phrase';
import { PEOPLE_FIELDS, type Query, type Term, addressAskedFor, termsOf } from './query';
import { type Answer, SEARCHED_FIELDS, type SearchedMessage } from './searched-message';
import { baseOf, foldWords, wordPatternFor } from './words';

/** Of a longer phrase, the longest words rule out enough. */
const MAX_WORDS = 3;
/** Folding changes only the letter case of such text. */
const PLAIN_TEXT = /^[!-~]+( [!-~]+)*$/;
const IN_TEXT: Places = { fields: [], text: true };

/** The bits of a term's probes. A mask of 0 says nothing. */
interface Masks {
  /** If all of these have failed, the term is false. */
  isFalse: number;
  isTrue: number;
  /** For words that may be anywhere: if one of these has failed, they are not in that place. */
  header: number;
  text: number;
}

/** Whether a term's words may be in the message's own header, or in its texts. */
export type MayBeIn = (place: 'header' | 'text', message: SearchedMessage) => boolean;

export class Probes implements Search {
  readonly probes: Probe[] = [];
  readonly baseOf: Search['baseOf'] = baseOf;
  private readonly masks: Map<Term, Masks> = new Map();

  constructor(query: Query) {
    for (const term of termsOf(query)) {
      const count = this.probes.length;
      const masks = this.addFor(term);
      if (fitsKernel(this.probes)) this.masks.set(term, masks);
      else this.probes.length = count;
    }
  }

  /** Whether the kernel has to see more of a message than its header. */
  get needsBody(): boolean {
    return this.probes.some((probe) => 'places' in probe && probe.places.text);
  }

  /** Whether the probes can show for some message that the query has this answer. */
  mayShow(query: Query, answer: boolean): boolean {
    if (query.kind === 'not') return this.mayShow(query.part, !answer);
    if (!('parts' in query)) return Boolean(this.masks.get(query)?.[answer ? 'isTrue' : 'isFalse']);
    const mayShowPart = (part: Query): boolean => this.mayShow(part, answer);
    const needsAllParts = (query.kind === 'and') === answer;
    return needsAllParts ? query.parts.every(mayShowPart) : query.parts.some(mayShowPart);
  }

  /** What the term is, given the probes that have `failed`. */
  answerFor(term: Term, failed: number): Answer {
    const masks = this.masks.get(term);
    if (hasAll(failed, masks?.isFalse)) return false;
    return hasAll(failed, masks?.isTrue) || 'unknown';
  }

  placesTestFor(term: Term): MayBeIn {
    return (place, { failedProbes }) => !hasAll(failedProbes, this.masks.get(term)?.[place]);
  }

  private addFor(term: Term): Masks {
    const masks = { isFalse: 0, isTrue: 0, header: 0, text: 0 };
    if (term.kind === 'time') {
      masks.isFalse = this.add({ ...term, kind: 'inside' });
      masks.isTrue = this.add({ ...term, kind: 'outside' });
    }
    const words = wordsOf(term);
    const places = placesOf(term);
    if (words.length === 0 || !places) return masks;
    masks.isFalse = this.add({ kind: 'words', words, places });
    if (places.files) {
      masks.header = this.add({ kind: 'words', words, places: { fields: places.fields } });
      masks.text = this.add({ kind: 'words', words, places: IN_TEXT });
    }
    if (term.kind === 'fieldText' && PLAIN_TEXT.test(term.text) && term.text.length < MAX_PROBE_TEXT)
      masks.isTrue = this.add({ kind: 'lacksText', text: term.text.toLowerCase(), places });
    // Where an address is asked for, a name that fits it leaves the answer in doubt.
    if (addressAskedFor(term)) masks.isFalse |= this.add({ kind: 'bareName', places });
    return masks;
  }

  /** Returns its bit. */
  private add(probe: Probe): number {
    return 1 << (this.probes.push(probe) - 1);
  }
}

function hasAll(bits: number, mask: number = 0): boolean {
  return mask !== 0 && (bits & mask) === mask;
}

/** Words that every match has, each in one piece. */
function wordsOf(term: Term): Word[] {
  const longest = (texts: string[], mayBeInner: boolean): Word[] =>
    [...new Set(texts)]
      .sort((a, b) => b.length - a.length)
      .slice(0, MAX_WORDS)
      .map((text) => ({ text, mayBeInner }));
  if (term.kind === 'words' || term.kind === 'fieldWords') {
    const { words } = term.kind === 'words' ? term.phrase : new Phrase(term.text);
    return longest(
      words.map(({ text }) => text),
      false,
    );
  }
  if (term.kind !== 'fieldText' && term.kind !== 'bodyText') return [];
  const folded = foldWords(foldLiteral(term.text));
  return longest(folded.match(wordPatternFor(folded)) ?? [], true);
}

function placesOf(term: Term): Places | undefined {
  if (term.kind === 'bodyText') return IN_TEXT;
  if (term.kind === 'fieldWords') return { fields: term.names };
  if (term.kind === 'fieldText') return inFields(term.names);
  if (term.kind !== 'words' || term.field === 'filename') return undefined;
  if (term.field === 'body') return IN_TEXT;
  if (term.field === 'anywhere') return { fields: SEARCHED_FIELDS, text: true, files: true };
  return inFields(term.field === 'subject' ? ['subject'] : PEOPLE_FIELDS[term.field]);
}

/** As `fieldCounts` has it. */
function inFields(fields: string[]): Places {
  return { fields, senderStandsIn: fields.includes('from') && fields.includes('sender') };
}
