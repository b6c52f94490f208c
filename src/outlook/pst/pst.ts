// The top layer of a .pst ([MS-PST] 2.4): folders, and the items in them.
// pst-extractor is not used, since it takes five times as long as readpst.
import type { Range } from '../../mime/bytes/source';
import type { CharsetOverride } from '../../mime/charsets/charsets';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { unlessDamaged } from '../damage';
import { Fields } from '../mapi/fields';
import {
  type Attachment,
  type Item,
  PROPERTY,
  type Properties,
  type PropertyName,
  TYPE,
  type Value,
  bytesOf,
  keyOf,
  nameMap,
} from '../mapi/item';
import { isOleObject } from '../mapi/mail/attached-file';
import { Database, type PstNode } from './database';
import { Heap } from './heap';

/** The low five bits of a node's identifier. */
const NODE_TYPE = { folder: 2, message: 4, attachment: 5 };
const NODE = { store: 0x21, names: 0x61, rootFolder: 0x122, attachments: 0x671, recipients: 0x692 };
/** The store's property that points to the top of the folders which Outlook shows. */
const TOP_FOLDER = 0x35e0;
/** In a table of attachments, the column with each one's subnode. */
const ROW_ID = 0x67f2;
const MAX_FOLDER_DEPTH = 100;

export interface PstFolder {
  /** Its name and those above it. No two folders have the same, and no name has a slash. */
  trail: string[];
  /** Ascending, which is the order in which they were added. */
  items: number[];
}

export class Pst {
  readonly database: Database;
  private readonly names: () => Map<string, number> = once(() => {
    const get = this.propertiesOf(NODE.names);
    return nameMap(bytesOf(get(2)), bytesOf(get(3)));
  });

  constructor(
    file: Range,
    private readonly override: CharsetOverride,
  ) {
    this.database = new Database(file);
  }

  /**
   * The folders that hold items. They are found through the index of all nodes, and not through each folder's
   * table, so that damage to a folder hides none of its items. `lose` hears of damage.
   */
  folders(lose: (error: unknown) => void): PstFolder[] {
    const parents = new Map<number, number>();
    const contents = new Map<number, number[]>();
    for (const { id, parent } of this.database.nodes(lose)) {
      if ((id & 0x1f) === NODE_TYPE.folder) parents.set(id, parent);
      if ((id & 0x1f) === NODE_TYPE.message && !contents.get(parent)?.push(id)) contents.set(parent, [id]);
    }
    try {
      if (this.database.node(NODE.names)) this.names();
    } catch (error) {
      lose(error);
    }
    const trails = new Map<number, string[]>([[NODE.rootFolder, []]]);
    const top = unlessDamaged(() => bytesOf(this.propertiesOf(NODE.store)(TOP_FOLDER)).readUInt32LE(20));
    // The top folder has a name of its own only for the items that lie directly in it.
    const own = new Map<number, string[]>();
    const taken = new Set<string>();
    const trailOf = (id: number, depth: number): string[] => {
      const known = trails.get(id) ?? (parents.has(id) && depth < MAX_FOLDER_DEPTH ? undefined : []);
      if (known) return known;
      const name = this.folderName(id, lose);
      // An .ost does not point to its top folder, but always gives it this name.
      const isTop = id === top || name === 'IPM_SUBTREE';
      const above = isTop ? [] : trailOf(parents.get(id) ?? 0, depth + 1);
      let trail = isTop && !contents.has(id) ? [] : [...above, name];
      for (let copy = 2; trail.length > 0 && taken.has(trail.join('/')); copy++)
        trail = [...above, `${name}~${copy}`];
      taken.add(trail.join('/'));
      trails.set(id, isTop ? [] : trail);
      own.set(id, trail);
      return isTop ? [] : trail;
    };
    const folders = Array.from(contents, ([id, items]) => {
      trailOf(id, 0);
      const trail = own.get(id) ?? [`Folder ${id}`];
      return { trail, items, key: trail.join('\0') };
    });
    return folders.sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  item(id: number): Item {
    return this.itemIn(this.nodeOf(id));
  }

  private folderName(id: number, lose: (error: unknown) => void): string {
    try {
      const name = new Fields(this.withNames(this.propertiesOf(id)), { override: this.override }).text(
        PROPERTY.displayName,
      );
      return name.replaceAll('/', '_').trim() || `Folder ${id}`;
    } catch (error) {
      lose(error);
      return `Folder ${id}`;
    }
  }

  private itemIn(node: PstNode): Item {
    // Short text lies in one block with the subject and all else, which one bad bit must not cost.
    const faults = new Set<string>();
    const heap = new Heap(this.database, node, () =>
      faults.add(
        'it is damaged: the checksum of its properties is wrong, so its header and text may be garbled',
      ),
    );
    const properties = once(() => heap.properties());
    const rowsOf = (id: number): ((id: number) => Value | undefined)[] =>
      heap.subnodes().get(id)?.data ? new Heap(this.database, heap.subnode(id)).rows() : [];
    const attachmentIds = (): number[] => {
      const present = [...heap.subnodes().keys()].filter((id) => (id & 0x1f) === NODE_TYPE.attachment);
      // The table gives their order. If it is damaged, they are still there.
      const listed =
        unlessDamaged(() => rowsOf(NODE.attachments).map((row) => bytesOf(row(ROW_ID)).readUInt32LE())) ?? [];
      return [...new Set([...listed, ...present])];
    };
    return {
      ...this.withNames((id) => properties()(id)),
      faults: () => [...faults],
      recipients: () => rowsOf(NODE.recipients).map((row) => this.withNames(row)),
      attachments: () => attachmentIds().map((id) => () => this.attachmentIn(heap.subnode(id))),
    };
  }

  private attachmentIn(node: PstNode): Attachment {
    const heap = new Heap(this.database, node);
    const properties = this.withNames(heap.properties());
    // An object is a subnode, which holds either an item or the bytes of a compound file.
    const object = once(() => {
      const data = properties.get(PROPERTY.data);
      return data?.type === TYPE.object && data.size >= 4 ? bytesOf(data).readUInt32LE() : undefined;
    });
    const isItem = (): boolean => !isOleObject(properties);
    return {
      get(property) {
        const id = property === PROPERTY.data ? object() : undefined;
        return id === undefined ? properties.get(property) : heap.value(TYPE.binary, id);
      },
      item: () => {
        const id = object();
        return id !== undefined && isItem() ? this.itemIn(heap.subnode(id)) : undefined;
      },
    };
  }

  private withNames(get: (id: number) => Value | undefined): Properties {
    const numberOf = (name: PropertyName): number => unlessDamaged(this.names)?.get(keyOf(name)) ?? 0;
    return { get: (property) => get(typeof property === 'number' ? property : numberOf(property)) };
  }

  private propertiesOf(id: number): (id: number) => Value | undefined {
    return new Heap(this.database, this.nodeOf(id)).properties();
  }

  private nodeOf(id: number): PstNode {
    const node = this.database.node(id);
    if (!node) throw new Failure('it is damaged: it is missing from the index');
    return node;
  }
}
