// `make compare-quotes`: holds what -noquotes leaves out of the replies in +real to the messages that they answer.
import { percent, records } from './real-mail.mjs';

/** Text counts as quoted if this many words in a row are in the earlier message. */
const RUN = 5;
const wordsIn = (text) => text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
const runsIn = (text) =>
  wordsIn(text).flatMap((_, index, all) =>
    index + RUN <= all.length ? all.slice(index, index + RUN).join(' ') : [],
  );

const [whole, cut] = [[], ['-noquotes']].map((more) => records('list', '+real', 'all', '-body', ...more));
const byId = new Map(whole.map((each) => [each.messageId, each]));
/** The footer of a list is in the messages of many people, and is nobody's own words. */
const senders = new Map();
for (const { text, from } of whole)
  for (const each of runsIn(text)) senders.set(each, (senders.get(each) ?? new Set()).add(from[0]?.address));

const totals = { replies: 0, endInQuote: 0, cutOfThose: 0, cut: 0, runs: 0, foreign: 0, doubtful: 0 };
for (const [index, { text, inReplyTo, references, message }] of whole.entries()) {
  const parent = byId.get(inReplyTo ?? references.at(-1) ?? '');
  if (!parent) continue;
  const earlier = new Set(runsIn(parent.text));
  const kept = new Set(runsIn(cut[index].text));
  const isCut = cut[index].text !== text;
  const dropped = runsIn(text).filter((each) => !kept.has(each));
  // What is left out of a line without a quotation sign could be the writer's. It is not, if someone else has written it too.
  const unmarked = runsIn(text.replace(/^\s*>.*/gm, ' x ')).filter(
    (each) => dropped.includes(each) && !earlier.has(each) && senders.get(each)?.size === 1,
  );
  const last = runsIn(text.replace(/\n(-- ?|[-_]{10,}.*)\n(?![^]*\n>)[^]*/, '')).slice(-10);
  const endsInQuote = last.length > 0 && last.every((each) => earlier.has(each));
  totals.replies++;
  totals.cut += Number(isCut);
  totals.endInQuote += Number(endsInQuote);
  totals.cutOfThose += Number(endsInQuote && isCut);
  totals.runs += dropped.length;
  totals.foreign += dropped.filter((each) => !earlier.has(each)).length;
  // The attribution and the fields of the earlier message are new too, and are about this long.
  if (unmarked.length > 40)
    console.error(`${message}: ${++totals.doubtful}: ${unmarked.length} runs, such as "${unmarked.at(-10)}"`);
}
console.log(
  `${totals.replies} replies have their earlier message here, and ${totals.cut} of them are shortened.`,
);
console.log(
  `${totals.endInQuote} end in its words, and ${totals.cutOfThose} of those are shortened: ${percent(totals.cutOfThose, totals.endInQuote)}.`,
);
console.log(
  `${percent(totals.runs - totals.foreign, totals.runs)} of what is left out is in the earlier message. ${totals.doubtful} need a look.`,
);
