// A probe asks whether something may be in a message. The answer "no" is certain, and "yes" is left to the matcher.
import {
  ASCII_BASED,
  BARE_NAME_PROBE,
  FILES_PLACE,
  FIRST_FIELD_PLACE,
  INSIDE_PERIOD_PROBE,
  LACKS_TEXT_PROBE,
  MAX_FIELD_NAME,
  MAX_PLACES,
  MAX_PROBES,
  MAX_PROBE_TEXT,
  TEXT_PLACE,
  WORDS_PROBE,
} from '../protocol';
import { hasAddress, mayHaveBareName } from './addresses';
import { ALL_WORDS, Syntax, wordsIn } from './automaton';
import { fieldText } from './buffer';
import { COLON, byteAt, has, hasInAnyCase, lowerCase } from './bytes';
import { isReadAsUtf8 } from './charsets';
import { timeOf } from './dates';
import { decodeField } from './encoded-words';
import { nextField, valueEnd, valueStart } from './header';
import { Part } from './part';
import { scanParts } from './scanner';
import { hasMoreThanText, wordsInTexts } from './text-search';

@unmanaged
class Probe {
  /** The last bit of each word, all of which must be there. */
  words: u64;
  /** From `least` up to but not including `limit`, in seconds since the epoch. */
  least: f64;
  limit: f64;
  kind: i32;
  places: u32;
  /** The places that count if From has an address. Sender may then not be among them. */
  placesBesideFrom: u32;
}

const PROBE_SIZE = 40;
const PROBES = memory.data(MAX_PROBES * PROBE_SIZE, 8);
/** For each place that is a field, its name in lower case and with its colon. The loader fills it. */
export const FIELD_NAMES = memory.data(MAX_PLACES * MAX_FIELD_NAME);
/** For each probe that has a text, that text. The loader fills it. */
export const PROBE_TEXTS = memory.data(MAX_PROBES * MAX_PROBE_TEXT);
/** For each place, the bits of the words that may be there. */
const WORDS_BY_PLACE = memory.data(MAX_PLACES * 8, 8);

let probeCount = 0;
let placeCount = FIRST_FIELD_PLACE;
let wordPlaces: u32 = 0;
let bareNamePlaces: u32 = 0;
let textPlaces: u32 = 0;
let asksForTime = false;

/** The places in which the message at hand may have a name without an address. */
let placesWithBareName: u32 = 0;
/** The probes whose text it has. */
let probesWithText: u32 = 0;

export function addProbe(
  kind: i32,
  words: u64,
  places: u32,
  placesBesideFrom: u32,
  least: f64,
  limit: f64,
): void {
  const probe = probeAt(probeCount++);
  probe.kind = kind;
  probe.words = words;
  probe.places = places;
  probe.placesBesideFrom = placesBesideFrom;
  probe.least = least;
  probe.limit = limit;
  if (kind == WORDS_PROBE) wordPlaces |= places;
  else if (kind == BARE_NAME_PROBE) bareNamePlaces |= places;
  else if (kind == LACKS_TEXT_PROBE) textPlaces |= places;
  else asksForTime = true;
  placeCount = max(placeCount, 32 - (clz(places) as i32));
}

/** A bit for each probe whose answer is no. Only the message's header has been scanned. */
export function failedProbes(root: Part, isCut: bool): u32 {
  searchFields(root);
  if (wordPlaces & (1 << TEXT_PLACE)) {
    const isOrdinary = !isCut && scanParts();
    const inTexts = isOrdinary ? wordsInTexts() : ALL_WORDS;
    setWordsIn(TEXT_PLACE, inTexts);
    setWordsIn(FILES_PLACE, !isOrdinary || hasMoreThanText() ? ALL_WORDS : 0);
  }
  const time = asksForTime ? timeOf(root, isCut) : NaN;
  const hasFromAddress = hasAddress(root.from);
  let failed = probesWithText;
  for (let index = 0; index < probeCount; index++) {
    const probe = probeAt(index);
    if (!mayHold(probe, hasFromAddress ? probe.placesBesideFrom : probe.places, time)) failed |= 1 << index;
  }
  return failed;
}

function mayHold(probe: Probe, places: u32, time: f64): bool {
  if (probe.kind == LACKS_TEXT_PROBE) return true;
  if (probe.kind == BARE_NAME_PROBE) return (places & placesWithBareName) != 0;
  if (probe.kind != WORDS_PROBE) {
    const isInside = time >= probe.least && time < probe.limit;
    return isNaN(time) || isInside == (probe.kind == INSIDE_PERIOD_PROBE);
  }
  let words: u64 = 0;
  for (let rest = places; rest != 0; rest &= rest - 1) words |= wordsInPlace(ctz(rest));
  return (words & probe.words) == probe.words;
}

function searchFields(root: Part): void {
  placesWithBareName = 0;
  probesWithText = 0;
  for (let place = FIRST_FIELD_PLACE; place < placeCount; place++) setWordsIn(place, 0);
  if (placeCount == FIRST_FIELD_PLACE) return;
  for (let field = root.start; field < root.fieldsEnd; field = nextField(field)) {
    const place = placeOf(field);
    if (place == placeCount) continue;
    const start = valueStart(field);
    const end = valueEnd(field);
    const bit: u32 = 1 << place;
    if (wordPlaces & bit) setWordsIn(place, wordsInPlace(place) | wordsInField(start, end));
    if (bareNamePlaces & bit && mayHaveBareName(field)) placesWithBareName |= bit;
    if (textPlaces & bit) probesWithText |= probesWithTextIn(start, end, bit);
  }
}

function probesWithTextIn(start: usize, end: usize, placeBit: u32): u32 {
  if (has(start, end, '=?') || !isReadAsUtf8(start, end, ASCII_BASED)) return 0;
  let probes: u32 = 0;
  for (let index = 0; index < probeCount; index++) {
    const probe = probeAt(index);
    const looksHere = probe.kind == LACKS_TEXT_PROBE && (probe.placesBesideFrom & placeBit) != 0;
    if (looksHere && hasText(start, end, PROBE_TEXTS + index * MAX_PROBE_TEXT)) probes |= 1 << index;
  }
  return probes;
}

function hasText(start: usize, end: usize, text: usize): bool {
  for (let at = start; at < end; at++) {
    let length: usize = 0;
    while (byteAt(text + length) != 0 && lowerCase(byteAt(at + length)) == byteAt(text + length)) length++;
    if (byteAt(text + length) == 0) return true;
  }
  return false;
}

function wordsInField(start: usize, end: usize): u64 {
  // In an address that Exchange has wrapped, letters may be written as numbers.
  if (!decodeField(start, end, true) || hasInAnyCase(fieldText.start, fieldText.end, 'imcea'))
    return ALL_WORDS;
  return wordsIn(fieldText.start, fieldText.end, Syntax.Loose, true);
}

/** It is `placeCount` for a field that no probe looks in. */
function placeOf(field: usize): i32 {
  for (let place = FIRST_FIELD_PLACE; place < placeCount; place++) {
    const name = FIELD_NAMES + place * MAX_FIELD_NAME;
    for (let index = 0; lowerCase(byteAt(field + index)) == byteAt(name + index); index++)
      if (byteAt(name + index) == COLON) return place;
  }
  return placeCount;
}

function probeAt(index: i32): Probe {
  return changetype<Probe>(PROBES + index * PROBE_SIZE);
}

function wordsInPlace(place: i32): u64 {
  return load<u64>(WORDS_BY_PLACE + place * 8);
}

function setWordsIn(place: i32, words: u64): void {
  store<u64>(WORDS_BY_PLACE + place * 8, words);
}
