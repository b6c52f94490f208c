// Word, Excel, PowerPoint and OpenDocument.
import { memoryRange } from '../mime/bytes/source';
import { CompoundFile } from '../outlook/msg/compound-file';
import { ZIP_FLAG, centralDirectory } from '../sources/archives/zip/records';
import { openListed } from '../sources/archives/zip/zip';
import { inNaturalOrder } from '../sources/streams/disk';
import { utf16Form } from '../system/files/files';
import { saxes, wordExtractor } from '../system/libraries';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault, type TextCollector } from './document-text';

/** How the text stands in one kind of XML. Elements are named without their prefix. */
interface Markup {
  /** The members that have text, of which the first kind shows that a zip is such a document. */
  main: RegExp;
  members: RegExp;
  /** If given, only the text directly in these elements counts. */
  holders?: string[];
  /** These end a word. */
  separators: string[];
  /** What the reader does not see, such as deleted text. */
  unseen: string[];
}

const MARKUPS: readonly Markup[] = [
  {
    main: /^word\/document\d*\.xml$/,
    members:
      /^word\/(document|footnotes|endnotes|comments|header|footer|diagrams\/data|charts\/chart)\d*\.xml$/,
    holders: ['t', 'v'],
    separators: ['p', 'tab', 'br', 'cr', 'noBreakHyphen', 'v'],
    unseen: ['del', 'moveFrom', 'Fallback'],
  },
  {
    main: /^xl\/workbook\.xml$/,
    members: /^xl\/(workbook|sharedStrings|worksheets\/[^/]+|comments|drawings\/drawing)\d*\.xml$/,
    holders: ['t', 'v'],
    separators: ['si', 'c', 'p', 'comment'],
    unseen: ['rPh', 'Fallback'],
  },
  {
    main: /^ppt\/presentation\.xml$/,
    members: /^ppt\/(slides|notesSlides|comments|diagrams|charts)\/[^/]+\.xml$/,
    holders: ['t', 'text', 'v'],
    separators: ['p', 'br', 'text', 'v'],
    unseen: ['Fallback'],
  },
  {
    main: /^content\.xml$/,
    members: /^(content|styles)\.xml$/,
    separators: ['p', 'h', 's', 'tab', 'line-break', 'note-citation', 'creator', 'date'],
    unseen: ['tracked-changes', 'binary-data', 'automatic-styles', 'styles'],
  },
];
const OLD_FORMATS = { Workbook: 'Excel', Book: 'Excel', 'PowerPoint Document': 'PowerPoint' };
const DOCUMENT_MEMBER = /\[Content_Types\]\.xml|opendocument|word\/|xl\/|ppt\//;

/** Any other zip has no text. */
export async function readZippedDocument(bytes: Buffer, collector: TextCollector): Promise<void> {
  const zip = memoryRange(bytes);
  const entries = centralDirectory(zip, undefined);
  if (!entries && DOCUMENT_MEMBER.test(bytes.toString('latin1', 0, 4096)))
    throw new DocumentFault(DOCUMENT_FAULTS.damaged);
  const markup = MARKUPS.find(({ main }) => entries?.some(({ name }) => main.test(name)));
  if (!entries || !markup) return;
  const manifest = entries.find(({ name }) => name === 'META-INF/manifest.xml');
  if (manifest && (await (await openListed(zip, manifest)).lookAhead(1 << 20)).includes('encryption-data'))
    throw new DocumentFault(DOCUMENT_FAULTS.locked);
  let unpacked = 0;
  for (const entry of inNaturalOrder(entries.filter(({ name }) => markup.members.test(name)))) {
    if (entry.flags & ZIP_FLAG.encrypted) throw new DocumentFault(DOCUMENT_FAULTS.locked);
    const content = await openListed(zip, entry);
    const decoder = new TextDecoder(utf16Form(Buffer.from(content.head.slice(0, 6), 'latin1')));
    const parser = parserFor(markup, collector);
    for await (const chunk of content.chunks()) {
      if ((unpacked += chunk.length) > DOCUMENT_LIMITS.unpackedBytes)
        throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
      parser.write(decoder.decode(chunk, { stream: true }));
    }
    if (content.damage) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
    parser.close();
  }
}

/** Office also keeps a newer document in a compound file, if it has a password. */
export async function readCompoundDocument(bytes: Buffer, collector: TextCollector): Promise<void> {
  const { streams } = new CompoundFile(memoryRange(bytes)).root();
  const [start] = streams.get('WordDocument')?.chunks() ?? [];
  // [MS-DOC] 2.5.2 has the version and the flag fEncrypted.
  if (streams.has('EncryptedPackage') || (start?.[11] ?? 0) & 1)
    throw new DocumentFault(DOCUMENT_FAULTS.locked);
  const old =
    start && start.readUInt16LE(2) < 0xc0
      ? 'Word'
      : Object.entries(OLD_FORMATS).find(([name]) => streams.has(name))?.[1];
  if (old) throw new DocumentFault(`is in an old format of ${old}`);
  if (!start) return;
  const document = await new (wordExtractor())().extract(bytes);
  const texts = [
    document.getBody(),
    document.getTextboxes(),
    document.getFootnotes(),
    document.getEndnotes(),
    document.getHeaders(),
    document.getAnnotations(),
  ];
  collector.add(texts.join('\n'));
}

function parserFor(
  { holders, separators, unseen }: Markup,
  collector: TextCollector,
): { write(text: string): unknown; close(): unknown } {
  const parser = new (saxes().SaxesParser)();
  const open: string[] = [];
  let unseenDepth = Infinity;
  const add = (text: string): void => (open.length < unseenDepth ? collector.add(text) : undefined);
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    const attributes = tag.attributes as Partial<Record<string, string>>;
    open.push(name);
    // Such a cell has only the number of a shared string.
    if (unseen.includes(name) || (name === 'c' && attributes.t === 's'))
      unseenDepth = Math.min(unseenDepth, open.length);
    if (name === 'sheet' && attributes.name) add(`${attributes.name}\n`);
    if (!holders && separators.includes(name)) add('\n');
  });
  parser.on('closetag', () => {
    if (separators.includes(open.at(-1) ?? '')) add('\n');
    if (open.length === unseenDepth) unseenDepth = Infinity;
    open.pop();
  });
  const onText = (text: string): void =>
    !holders || holders.includes(open.at(-1) ?? '') ? add(text) : undefined;
  parser.on('text', onText);
  parser.on('cdata', onText);
  return parser;
}
