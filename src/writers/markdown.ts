// Each message as Markdown, with its fields as YAML front matter.
import { dateAt, formatIsoDate } from '../dates/dates';
import { mainFieldsOf, printedPartsOf } from '../message/body-text';
import { flagsOf, mailboxesOf } from '../message/filing';
import type { OpenMessage } from '../message/open-message';
import { identifiersIn } from '../message/record';
import { addressesIn, describePerson, peopleIn } from '../mime/header/addresses';
import { type Part, fieldText } from '../mime/part';
import { decodedSize, textChunks } from '../mime/part-content';
import { addressesOf, comparable } from '../mime/selection/embedded-pictures';
import { absenceOf } from '../mime/stubs';
import { htmlAsMarkdown, markdownLink, plainAsMarkdown } from '../render/markdown';
import { nameOf } from '../render/page/page';
import { withoutQuotedMail } from '../render/quotes/quotes';
import { UNWRAPPED, isHtmlInDisguise, renderText } from '../render/render';
import { recordedTimeOf } from '../sources/filing/message-time';
import { dirname, relative } from '../system/platform/paths';
import { describeSize } from '../system/words';
import { harmless } from '../text/harmless';
import type { MessageFiles, MessageWriter, WriterHost } from './writer';

const TYPE = 'text/markdown';
const SUFFIX = '.md';
/** Larger HTML is given as plain text. */
const MAX_HTML = 5_000_000;
/** JSON allows these in a string as they are, and YAML does not. */
const UNFIT_FOR_YAML = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

export class MarkdownWriter implements MessageWriter {
  readonly followsFiles: boolean = true;

  constructor(private readonly host: WriterHost) {}

  async write(open: OpenMessage, files: MessageFiles): Promise<void> {
    const { host } = this;
    const directory = dirname(host.pathFor(open, TYPE, SUFFIX));
    const links = new Map(
      Array.from(files.saved, ([part, path]) => [part, asLink(relative(directory, path))]),
    );
    const chosen = files.chosen();
    const parts = printedPartsOf(open.root, ['text/html', 'multipart/related', ...host.options.prefer]);
    const sections = parts.map((part) => this.textOf(part, links));
    if (chosen.length > 0)
      sections.push('## Attachments', chosen.map((part) => itemFor(part, links.get(part))).join('\n'));
    if (host.options.documents)
      sections.push(
        ...(await documentsAmong(
          open,
          chosen.filter((part) => !parts.includes(part)),
        )),
      );
    const body = sections
      .map((section) => section.replace(/^\n+|\s+$/g, ''))
      .filter(Boolean)
      .join('\n\n');
    const text = `${this.frontMatterOf(open, chosen)}\n${harmless(body.replaceAll('\r', ''))}\n`;
    await host.store(open, TYPE, SUFFIX, () => [Buffer.from(text)]);
  }

  private frontMatterOf(open: OpenMessage, files: Part[]): string {
    const { root, message } = open;
    const people = (name: string): string[] => peopleIn(addressesIn(root, name)).map(describePerson);
    const time = recordedTimeOf(root, message);
    const fields = {
      subject: fieldText(root, 'subject') ?? null,
      from: people('from').join(', ') || null,
      to: people('to'),
      cc: people('cc'),
      bcc: people('bcc'),
      date: time === undefined ? null : formatIsoDate(dateAt(time, 'local')),
      messageId: fieldText(root, 'message-id') ?? null,
      inReplyTo: identifiersIn(root, 'in-reply-to')[0] ?? null,
      label: this.host.citationOf(open),
      mailboxes: mailboxesOf(open),
      flags: flagsOf(open),
      files: files.map(nameOf),
    };
    const lines = Object.entries(fields).map(([name, value]) => `${name}: ${asYaml(value)}\n`);
    return `---\n${lines.join('')}---\n`;
  }

  private textOf(part: Part, links: Map<Part, string>): string {
    const { quotes } = this.host.options;
    if (part.enclosed)
      return `## Forwarded message\n\n${plainAsMarkdown(mainFieldsOf(part.enclosed)).replace(/^(?=.)/gm, '- ')}`;
    const isHtml = (part.subtype === 'html' || isHtmlInDisguise(part)) && part.end - part.start <= MAX_HTML;
    const pictureAt = (address: string): string | undefined =>
      [...links].find(([picture]) => addressesOf(picture).includes(comparable(address)))?.[1];
    const html = isHtml
      ? [...(quotes ? textChunks(part) : withoutQuotedMail(textChunks(part), part, true))].join('')
      : '';
    return (
      (isHtml ? htmlAsMarkdown(html, pictureAt) : undefined) ??
      plainAsMarkdown([...renderText(part, { ...UNWRAPPED, hidesQuotes: !quotes })].join(''))
    );
  }
}

function itemFor(part: Part, link: string | undefined): string {
  const name = nameOf(part);
  const absence = absenceOf(part) ?? (part.referent && !link ? 'it is an external body' : undefined);
  const state = absence ? `absent: ${absence}` : describeSize(decodedSize(part, 'exact'));
  return `- ${link ? markdownLink(name, link) : plainAsMarkdown(name)} (${plainAsMarkdown(state)})`;
}

/** Of a file that has been opened, the parts are taken instead. */
async function documentsAmong(open: OpenMessage, files: Part[]): Promise<string[]> {
  const { printedTextOf } = await import('../documents/printed-text');
  const sections: string[] = [];
  for (const part of files.filter((each) => each.children.length === 0 && absenceOf(each) === undefined)) {
    const text = await printedTextOf(open, part);
    if (text) sections.push(`### ${plainAsMarkdown(nameOf(part))}`, plainAsMarkdown(text));
  }
  return sections;
}

function asLink(path: string): string {
  return path
    .split('/')
    .map((name) => encodeURIComponent(name).replaceAll('(', '%28').replaceAll(')', '%29'))
    .join('/');
}

/** YAML takes JSON's strings and lists as they are. */
function asYaml(value: string | string[] | null): string {
  if (Array.isArray(value)) return `[${value.map(asYaml).join(', ')}]`;
  return JSON.stringify(value).replace(
    UNFIT_FOR_YAML,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
