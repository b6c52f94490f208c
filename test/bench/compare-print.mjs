// `make compare-print [SAMPLE=n]`: the share of the words that mh shows of real HTML mail which pdftotext finds in its PDF.
import { MH, percent, records, run } from './real-mail.mjs';

/** The list of links at the end of our text, which has some that the page does not, such as those of forms. */
const LINKS = /\n\[1\] .*\n(\[\d+\] .*\n)*/g;
const folded = (text) =>
  text
    .normalize('NFKC')
    .replace(/[\xad\u200b]/g, '')
    .toLowerCase();
const hasHtml = ({ type, parts }) => type === 'text/html' || parts.some(hasHtml);

const all = records('list', '+real', 'all', '-body', '-prefer', 'text/html').filter(hasHtml);
const step = Math.ceil(all.length / (Number(process.env.SAMPLE) || all.length));
const messages = all.filter((_, index) => index % step === 0);
run(MH, 'store', '-pdf', '+real', ...messages.map(({ message }) => String(message)), '-directory', 'pdfs');
let [words, missed, whole] = [0, 0, 0];
for (const { message, text } of messages) {
  // A word may be broken at the end of a line, and so is looked for without the blanks and hyphens.
  const printed = [[], ['-raw']]
    .map((mode) => folded(run('pdftotext', ...mode, `pdfs/${message}.pdf`, '-')).replace(/[\s-]/g, ''))
    .join(' ');
  const own = new Set(folded(text.replace(LINKS, '\n')).match(/\p{L}{3,}/gu));
  const lacking = [...own].filter((word) => !printed.includes(word));
  if (lacking.length > 0)
    console.error(`${message}: ${lacking.length} of ${own.size}: ${lacking.slice(0, 8).join(' ')}`);
  else whole++;
  words += own.size;
  missed += lacking.length;
}
console.log(
  `${whole} of ${messages.length} messages are whole. Of ${words} distinct words, ${missed} are missing: ${percent(words - missed, words)} are printed.`,
);
