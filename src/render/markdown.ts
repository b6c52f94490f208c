// A sender's text and HTML as Markdown that fetches nothing and has no HTML in it.
import type TurndownService from 'turndown';
import { turndown } from '../system/libraries';
import { sanitise } from './page/sanitise';

/** As much of the DOM as is needed here. */
interface Element {
  nodeName: string;
  parentNode: Element;
  textContent: string;
  getAttribute(name: string): string | null;
  querySelectorAll(selector: string): ArrayLike<Element>;
}

/** What Markdown would take for a tag or a picture. An address in angle brackets is neither. */
const ACTIVE = /<(?=[a-z/!?])(?![\w.+=-]+@[\w.-]+>|https?:\/\/[^\s<>]*>)|(?<=!)\[/gi;
/** The signs in plain text that Markdown would swallow, as in \\\\host, 2*3*4, __init__ and "[1]: note". */
const VANISHING =
  /\\(?=[!-/:-@[-`{-~])|(?<=\w)\*(?=\w)|(?<=^_?|[\s(/]_?)_(?=_?[a-z]\w{0,80}__)|(?<=^[> ]{0,20})\[(?=[^\]\n]{1,200}\]:)/gim;
const TOKEN = 'data:mh-file-';
const BLOCKS_IN_CELL = 'table,ul,ol,blockquote,pre,h1,h2,h3,h4,h5,h6,hr';
const MAX_CELL_TEXT = 300;

export function plainAsMarkdown(text: string): string {
  return text.replace(VANISHING, '\\$&').replace(ACTIVE, '\\$&');
}

export function markdownLink(text: string, target: string): string {
  return `[${text.replace(/[\\[\]*_`<]/g, '\\$&')}](${target})`;
}

/** `pictureAt` gives the link to the saved picture that has an address. Undefined for HTML that is nested too deep. */
export function htmlAsMarkdown(
  source: string,
  pictureAt: (address: string) => string | undefined,
): string | undefined {
  const links: string[] = [];
  const sanitised = sanitise(source.replaceAll(TOKEN, ''), 'x', (address) => {
    const link = pictureAt(address);
    return link && TOKEN + (links.push(link) - 1);
  });
  if (!sanitised) return undefined;
  const service = new (turndown())({
    headingStyle: 'atx',
    bulletListMarker: '-',
    codeBlockStyle: 'fenced',
    hr: '---',
  });
  const escape = service.escape.bind(service);
  service.escape = (text) => escape(text).replace(ACTIVE, '\\$&');
  const rule = (tags: string, replace: (content: string, node: Element) => string): TurndownService =>
    service.addRule(tags, {
      filter: (node: Element) => tags.split(' ').includes(node.nodeName.toLowerCase()),
      replacement: (content, node) => replace(content, node as Element),
    });
  rule('img', (_, node) => {
    const alt = service.escape(node.getAttribute('alt') ?? '').replace(/\s+/g, ' ');
    const src = node.getAttribute('src');
    return src?.startsWith(TOKEN)
      ? `![${alt}](${links[Number(src.slice(TOKEN.length))]})`
      : alt && ` ${alt} `;
  });
  rule('a', (content, node) => {
    const target = node
      .getAttribute('href')
      ?.replace(/[()\s<>]/g, (sign) => `%${sign.charCodeAt(0).toString(16).padStart(2, '0')}`);
    if (!target || target.startsWith('#')) return content;
    // A link cannot have paragraphs in it.
    return `[${content.trim().replace(/\s*\n\s*/g, ' ') || 'link'}](${target})`;
  });
  rule('pre', (content, node) => {
    const text = node.querySelectorAll('br').length > 0 ? content : node.textContent;
    const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
    return `\n\n${fence}\n${text.replace(/\n+$/, '')}\n${fence}\n\n`;
  });
  rule('s del strike', (content) => (content.trim() ? `~~${content.trim()}~~` : content));
  rule('sup', (content) => (/^\d/.test(content) ? `^${content}` : content));
  addTables(service, rule);
  return service
    .turndown(sanitised.html)
    .replace(/^[ \t\xa0]+$/gm, '')
    .replace(/\n{3,}/g, '\n\n');
}

/** A table of data becomes one of GitHub's. One that only lays the page out becomes paragraphs. */
function addTables(
  service: TurndownService,
  rule: (tags: string, replace: (content: string, node: Element) => string) => unknown,
): void {
  rule('table', (content, table) => {
    const rows = Array.from(table.querySelectorAll('tr'), (row) => Array.from(row.querySelectorAll('td,th')));
    const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
    const isData =
      rows.length > 1 &&
      width > 1 &&
      table.querySelectorAll(`${BLOCKS_IN_CELL},caption`).length === 0 &&
      rows.flat().every((cell) => cell.textContent.length <= MAX_CELL_TEXT);
    if (!isData) return `\n\n${content}\n\n`;
    const textOf = (cell: Element): string[] => [
      service
        .turndown(cell)
        .trim()
        .replace(/\s*\n\s*/g, ' ')
        .replaceAll('|', '\\|'),
      ...Array<string>(Math.min(width, Math.max(1, Number(cell.getAttribute('colspan')) || 1)) - 1).fill(''),
    ];
    const lines = rows.map((cells) => cells.flatMap(textOf));
    const columns = lines.reduce((most, cells) => Math.max(most, cells.length), 0);
    lines.splice(1, 0, Array<string>(columns).fill('---'));
    const padded = lines.map(
      (cells) => `| ${Array.from({ length: columns }, (_, index) => cells[index] ?? '').join(' | ')} |`,
    );
    return `\n\n${padded.join('\n')}\n\n`;
  });
}
