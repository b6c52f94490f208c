// Documents that are zips of XML: those of Office since 2007, and OpenDocument. Also their forms as one file of XML.
import { type Range, memoryRange } from '../../mime/bytes/source';
import { unescapePercents } from '../../mime/header/encoded-words';
import { ZIP_FLAG, type ZipEntry, centralDirectory } from '../../sources/archives/zip/records';
import { openListed } from '../../sources/archives/zip/zip';
import { ByteStream } from '../../sources/streams/byte-stream';
import { inNaturalOrder } from '../../sources/streams/disk';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import { posix } from '../../system/platform/paths';
import type { Collector } from '../collector';
import { UNREAD_CONTROL } from './compound';
import { type Markup, MarkupReader, OFFICE_MARKUP, OPEN_DOCUMENT_MARKUP } from './markups';
import { Workbook } from './workbook';
import { readBinaryMember } from './xlsb';
import { type SheetListener, sheetHandler, stringsHandler, stylesHandler, workbookHandler } from './xlsx';
import { type XmlHandler, readXml, rootOf } from './xml';

/** Members that have none of the text, or only a copy of it. All others are read, or named. */
const WITHOUT_TEXT = [
  /^(\[Content_Types\]\.xml|mimetype|manifest\.rdf|layout-cache)$|(^|\/)((meta|settings)\.xml|\.DS_Store)$/i,
  /^(docProps|docMetadata|customXml|customUI|userCustomization|_xmlsignatures|\[trash\]|__MACOSX)\//i,
  /(^|\/)(META-INF|Thumbnails|Configurations2|Basic|Dialogs|Scripts|Fonts|ObjectReplacements)\//i,
  /(^|\/)(_rels|theme|glossary|printerSettings|ctrlProps|externalLinks|webextensions|tags|ink)\//i,
  /^xl\/(pivot\w+|tables|queryTables|revisions|model)\/|\/diagrams\/(layout|quickStyle|colors|drawing)/i,
  /^word\/(styles|numbering|fontTable|webSettings)|^xl\/(calcChain|metadata|connections|customProperty)/i,
  /\/(vba\w+|binaryIndex\d*|attachedToolbars)\.\w+$|\.vml$/i,
];
const BOUND_DATA = /^(customXml\/item|docProps\/(core|app))\d*\.xml$/i;
const RELATIONS = /(^|\/)_rels\/[^/]*\.rels$/;
/** The kinds of relation that lead to a member with text. */
const LEADS_TO_TEXT =
  /\/(officeDocument|worksheet|sharedStrings|slide|notesSlide|header|footer|footnotes|endnotes|comments|chart)$/;
const CONTROL = /\/activeX\//;
const MEDIA = /(^|\/)(media|Pictures)\/|\.(png|jpe?g|gif|emf|wmf)$/i;
/** What the cells need comes first, then the body, and then headers, notes and the like. */
const ORDER = [
  /^xl\/workbook\./i,
  /^xl\/(styles|sharedStrings)\./i,
  /^(word\/document\d*|content)\.xml$|\/(slides|worksheets)\//i,
  /^/,
];
const TEMPLATES = ['sldMaster', 'sldLayout', 'notesMaster', 'handoutMaster'];
const SHEETS = ['worksheet', 'chartsheet', 'dialogsheet', 'macrosheet'];

export async function readZippedDocument(bytes: Buffer, collector: Collector): Promise<void> {
  const zip = memoryRange(bytes);
  const entries = centralDirectory(zip, undefined);
  if (!entries) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
  await new Package(zip, entries, collector).read();
}

/** Word's XML of 2003, an Office package as one file, or flat OpenDocument. */
export async function readFlatDocument(bytes: Buffer, collector: Collector): Promise<void> {
  const content = ByteStream.ofRange(memoryRange(bytes));
  const reader = new MarkupReader(
    rootOf(content.head) === 'document' ? OPEN_DOCUMENT_MARKUP : OFFICE_MARKUP,
    collector,
  );
  await readXml(content, reader).finally(() => reader.finish());
}

class Package {
  private readonly markup: Markup;
  private readonly workbook: Workbook;
  /** The names of the sheets that are yet to be printed, by the ids of their relations. */
  private readonly sheetNames: Map<string, string> = new Map();
  /** The ids of the workbook's relations, by the members that they lead to. */
  private readonly relations: Map<string, string> = new Map();
  private readonly boundNames: Set<string> = new Set();
  /** In lower case, since the names of members are compared so (ECMA-376 part 2, 6.2.2.3). */
  private readonly names: Set<string>;
  private unpacked: number = 0;

  constructor(
    private readonly zip: Range,
    private readonly entries: ZipEntry[],
    private readonly collector: Collector,
  ) {
    this.markup = entries.some(({ name }) => name === 'content.xml') ? OPEN_DOCUMENT_MARKUP : OFFICE_MARKUP;
    this.workbook = new Workbook(collector);
    this.names = new Set(entries.map(({ name }) => unescapePercents(name).toLowerCase()));
  }

  async read(): Promise<void> {
    if (await this.isLocked()) throw new DocumentFault(DOCUMENT_FAULTS.locked);
    const rank = ({ name }: ZipEntry): number => ORDER.findIndex((each) => each.test(name));
    const members = inNaturalOrder(
      this.entries.filter(({ name, size }) => size > 0 && !WITHOUT_TEXT.some((each) => each.test(name))),
    );
    for (const entry of this.entries) if (RELATIONS.test(entry.name)) await this.readRelations(entry);
    for (const entry of members.sort((a, b) => rank(a) - rank(b)))
      await this.readMember(entry).catch((error: unknown) => this.collector.noteError(error));
    for (const name of this.sheetNames.values()) this.workbook.addLines(name);
    this.workbook.finish();
    if (this.boundNames.size > 0) await this.readBoundData();
  }

  private async isLocked(): Promise<boolean> {
    if (this.entries.some(({ flags }) => flags & ZIP_FLAG.encrypted)) return true;
    const manifest = this.entries.find(({ name }) => name === 'META-INF/manifest.xml');
    return manifest !== undefined && (await this.bytesOf(manifest)).includes('encryption-data');
  }

  /** Notes which member is which sheet, and whether one with text is missing. */
  private async readRelations(entry: ZipEntry): Promise<void> {
    const directory = posix.resolve('/', entry.name, '../..');
    const open: XmlHandler['open'] = (_, attribute) => {
      const target = posix.resolve(directory, (attribute('Target') ?? '').replaceAll('\\', '/')).slice(1);
      if (entry.name.startsWith('xl/_rels/workbook.')) this.relations.set(target, attribute('Id') ?? '');
      const hasText = LEADS_TO_TEXT.test(attribute('Type') ?? '') && attribute('TargetMode') !== 'External';
      if (hasText && !this.names.has(unescapePercents(target).toLowerCase()))
        this.collector.addFault(DOCUMENT_FAULTS.damaged);
    };
    await readXml(await openListed(this.zip, entry), { open }, this.count).catch(() => undefined);
  }

  private async readMember(entry: ZipEntry): Promise<void> {
    const { collector, workbook } = this;
    const { name } = entry;
    if (MEDIA.test(name))
      return collector.addMedia(collector.usesOcr ? await this.bytesOf(entry) : undefined);
    if (CONTROL.test(name)) return collector.addFault(UNREAD_CONTROL);
    this.startSheet(name);
    if (/^xl\/(?!embeddings\/).*\.bin$/.test(name))
      return readBinaryMember(await this.bytesOf(entry), workbook, this.onSheet);
    if (!/\.xml$/i.test(name)) return collector.addFile(posix.basename(name), await this.bytesOf(entry));
    const content = await openListed(this.zip, entry);
    const root = rootOf(content.head) ?? '';
    const handler = this.cellHandlerFor(root);
    if (handler) return readXml(content, handler, this.count);
    const reader = new MarkupReader(this.markup, collector, TEMPLATES.includes(root));
    collector.endLine();
    await readXml(content, reader, this.count).finally(() => reader.finish());
    for (const bound of reader.boundNames) this.boundNames.add(bound);
  }

  /** A program that fills in a template may write only this data, and leave the old text in the body. */
  private async readBoundData(): Promise<void> {
    const text: XmlHandler['text'] = (value, path) => {
      if (this.boundNames.has(path.at(-1) ?? '')) this.collector.addVariant(value);
    };
    for (const entry of this.entries.filter(({ name }) => BOUND_DATA.test(name)))
      await readXml(await openListed(this.zip, entry), { text }, this.count);
  }

  private cellHandlerFor(root: string): XmlHandler | undefined {
    if (root === 'workbook') return workbookHandler(this.workbook, this.onSheet);
    if (root === 'styleSheet') return stylesHandler(this.workbook);
    if (root === 'sst') return stringsHandler(this.workbook);
    return SHEETS.includes(root) ? sheetHandler(this.workbook) : undefined;
  }

  private startSheet(member: string): void {
    const relation = this.relations.get(member);
    if (relation === undefined) return;
    this.workbook.addLines(this.sheetNames.get(relation) ?? '');
    this.sheetNames.delete(relation);
  }

  private readonly onSheet: SheetListener = (name, relation) => this.sheetNames.set(relation || name, name);

  private readonly count = (bytes: number): void => {
    this.unpacked += bytes;
    if (this.unpacked > DOCUMENT_LIMITS.unpackedBytes) throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
  };

  private async bytesOf(entry: ZipEntry): Promise<Buffer> {
    const content = await openListed(this.zip, entry);
    const bytes = await content.take(DOCUMENT_LIMITS.fileBytes + 1);
    this.count(bytes.length);
    if (bytes.length > DOCUMENT_LIMITS.fileBytes) throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
    if (content.damage) this.collector.addFault(DOCUMENT_FAULTS.damaged);
    return bytes;
  }
}
