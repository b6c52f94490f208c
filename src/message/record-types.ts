// The one description of a message, which `list -json` prints. This file is among the library's published types.
import type { Address } from '../mime/header/address-types';
import type { Flag, Kind } from '../mime/message-state';

/** Who wrote to whom, when, and about what. */
export interface Envelope {
  from: Address[];
  to: Address[];
  cc: Address[];
  /** In ISO 8601 form, in the sender's zone. */
  date: string | null;
  subject: string | null;
  messageId: string | null;
}

export interface Whereabouts {
  /** The absolute path of the file that holds it, or `-` for standard input. */
  source: string;
  /** Its MH folder. */
  folder: string | null;
  /** Its number in its folder or mailbox. */
  message: number | null;
}

export interface MessageRecord extends Whereabouts, Envelope {
  /** Names this message alone, and can be given back as a path. */
  label: string;
  /** In bytes, as MIME. */
  size: number;
  bcc: Address[];
  replyTo: Address[];
  /** A Message-ID, with its angle brackets. */
  inReplyTo: string | null;
  references: string[];
  flags: Flag[];
  kind: Kind;
  /** The folders in which its owner saw it, such as "Inbox/Bills". */
  mailboxes: string[];
  /** The message's own part, unless nothing in it is selected. */
  parts: PartRecord[];
  /** Under `threads`: the label of the first message of its conversation. */
  thread?: string;
  /** The words around a match of a query, unless that is only in the sender or the subject. */
  excerpt?: string;
  /** The file that those words are in. */
  excerptFile?: string | null;
}

export interface ContentRecord {
  /** Such as "2.1". It is empty for the message itself. */
  number: string;
  type: string;
  parameters: Record<string, string>;
  /** As the sender gave it: decoded, but not made safe. */
  filename: string | null;
  disposition: string | null;
  description: string | null;
  contentId: string | null;
  encoding: string;
  /** In bytes, after decoding. */
  size: number | null;
  /** If the part is only a stub, the reason why its file is not there. */
  absent: string | null;
}

export interface PartRecord extends ContentRecord {
  /** On a forwarded message that has been opened. */
  message?: Envelope;
  /** On an external body: the content that it points to. */
  external?: ContentRecord;
  /** On a file, under `-documents`. It is null if none can be read. */
  text?: string | null;
  parts: PartRecord[];
}
