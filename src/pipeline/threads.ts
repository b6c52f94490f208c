// -threads: conversations, by References and In-Reply-To, and by what Gmail and Outlook call them.
// A message that is named but missing still joins those around it.
import { identifiersIn } from '../message/record';
import { type Part, fieldText } from '../mime/part';
import { KeyNumbers } from '../system/key-numbers';
import { NumberList } from '../system/number-list';

const NONE = -1;
/** The index of a conversation's first message has a time, and then a random number. */
const INDEX_HEADER = 22;
const INDEX_TIME = 6;
/** A reference further up than this is no longer checked for a loop, and so is not followed. */
const MAX_CLIMB = 10_000;

/** Messages are numbered from 0 as they are added. A node is a Message-ID, whether or not its message is there. */
export class Conversations {
  private readonly nodes: KeyNumbers = new KeyNumbers();
  private readonly parents: NumberList = new NumberList(Int32Array);
  /** Leads, in steps, to the one node that stands for the whole conversation. */
  private readonly groups: NumberList = new NumberList(Int32Array);
  /** A node that has none cannot close a loop. */
  private readonly hasReplies: NumberList = new NumberList(Int32Array);
  private readonly nodeOfMessage: NumberList = new NumberList(Int32Array);

  /** `threadIndex` is that which its mailbox has noted. */
  add(heading: Part, threadIndex: string | undefined): void {
    const id = identifiersIn(heading, 'message-id')[0] ?? `no ID ${this.nodeOfMessage.length}`;
    const references = identifiersIn(heading, 'references');
    const answered = answeredBy(heading);
    const chain = [...references, ...(answered && !references.includes(answered) ? [answered] : []), id]
      .filter((each, index, all) => each !== id || index === all.length - 1)
      .map((each) => this.nodeFor(each));
    chain.forEach((node, index) => {
      const above = chain[index - 1];
      if (above === undefined) return;
      const wereApart = this.join(node, above);
      // What a message says of its own parent counts for more than what others say of it.
      const mayLink = this.parents.get(node) === NONE || index === chain.length - 1;
      if (!mayLink || (!wereApart && this.wouldLoop(node, above))) return;
      this.parents.set(node, above);
      this.hasReplies.set(above, 1);
    });
    const own = chain.at(-1) ?? NONE;
    for (const name of namesOfConversation(heading, threadIndex)) this.join(this.nodeFor(name), own);
    this.nodeOfMessage.push(own);
  }

  groupOf(message: number): number {
    return this.groupOfNode(this.nodeOfMessage.get(message));
  }

  /** `members` are the messages of one conversation, oldest first. Each is given with its depth, and then its replies. */
  *inOrder(members: Iterable<number>): Generator<[message: number, depth: number]> {
    const holders = new Map<number, number>();
    for (const message of members)
      if (!holders.has(this.nodeOfMessage.get(message)))
        holders.set(this.nodeOfMessage.get(message), message);
    const replies = new Map<number, number[]>();
    for (const message of members) {
      const missing: number[] = [];
      let node = this.parents.get(this.nodeOfMessage.get(message));
      for (; node !== NONE && !holders.has(node); node = this.parents.get(node)) missing.push(node);
      const parent = holders.get(node) ?? NONE;
      // Other replies to these messages, which are not there, need not climb again.
      for (const each of missing) holders.set(each, parent);
      if (!replies.get(parent)?.push(message)) replies.set(parent, [message]);
    }
    // Where the start is missing, the oldest message leads the others.
    const stack = (replies.get(NONE) ?? [])
      .map((message, index): [number, number] => [message, Number(index > 0)])
      .reverse();
    for (let next = stack.pop(); next; next = stack.pop()) {
      yield next;
      for (const reply of replies.get(next[0])?.reverse() ?? []) stack.push([reply, next[1] + 1]);
    }
  }

  /** Makes one conversation of two. Returns false if they were one already. */
  private join(node: number, other: number): boolean {
    const group = this.groupOfNode(node);
    const otherGroup = this.groupOfNode(other);
    this.groups.set(group, otherGroup);
    return group !== otherGroup;
  }

  private nodeFor(id: string): number {
    const node = this.nodes.numberOf(id);
    if (node === this.parents.length) {
      this.parents.push(NONE);
      this.groups.push(node);
      this.hasReplies.push(0);
    }
    return node;
  }

  private groupOfNode(start: number): number {
    let node = start;
    while (this.groups.get(node) !== node) {
      const above = this.groups.get(node);
      // Halving the way keeps later searches short.
      this.groups.set(node, this.groups.get(above));
      node = above;
    }
    return node;
  }

  /** Whether `parent` is `child` itself, or lies below it. */
  private wouldLoop(child: number, parent: number): boolean {
    if (!this.hasReplies.get(child)) return child === parent;
    let steps = 0;
    for (let node = parent; node !== NONE; node = this.parents.get(node))
      if (node === child || ++steps > MAX_CLIMB) return true;
    return false;
  }
}

/** In-Reply-To may name the one who is answered too, as in "Message from Ann <ann@example.org> of Monday <1@example.org>". */
function answeredBy(heading: Part): string | undefined {
  const ids = identifiersIn(heading, 'in-reply-to');
  if (ids.length <= 1) return ids[0];
  const pieces = (fieldText(heading, 'in-reply-to') ?? '').split('>');
  const people = new Set(
    pieces.flatMap((piece) =>
      /\bfrom /i.test(piece.split('<', 1)[0] ?? '') ? `${piece.slice(piece.indexOf('<'))}>` : [],
    ),
  );
  return ids.find((id) => !people.has(id));
}

/** Gmail's number for the conversation, and the start of Outlook's index, which all its messages share ([MS-OXOMSG] 2.2.1.3). */
function namesOfConversation(heading: Part, threadIndex: string | undefined): string[] {
  const number = /^[1-9]\d*$/.exec(fieldText(heading, 'x-gm-thrid') ?? '')?.[0];
  const index = Buffer.from(fieldText(heading, 'thread-index') ?? threadIndex ?? '', 'base64').subarray(
    0,
    INDEX_HEADER,
  );
  const isIndex = index.length === INDEX_HEADER && index.subarray(INDEX_TIME).some((byte) => byte !== 0);
  return [...(number ? [`Gmail ${number}`] : []), ...(isIndex ? [`Outlook ${index.toString('hex')}`] : [])];
}
