import type { KernelLayout } from '../../kernel/orders';
import type { OpenMessage } from '../../message/open-message';
import type { Part } from '../../mime/part';
import type { Mailbox } from '../../sources/stored-message';

/** The parts to be named, and the content of those external ones that is at hand. */
export interface Listed {
  parts: Part[];
  bodies: ReadonlyMap<Part, Part>;
  /** Under `-documents`, the text of each file. */
  texts?: ReadonlyMap<Part, string | null>;
}

/** One way to list messages. Only `start` and `print` write, so a job can make the text. */
export interface Layout {
  /** Whether it has a row for each part, and not just one for the message. */
  namesParts: boolean;
  /** Present if the kernel knows this layout as it is in a pipe. */
  kernelLayout?: KernelLayout;
  /** Advice for a terminal, once all is listed. */
  hint?: string;
  /** Begins a folder, a mailbox or a file. */
  start?(mailbox: Mailbox): void;
  /** Undefined if there is nothing to say of the message. */
  textOf(open: OpenMessage, listed: Listed): string | undefined;
  print(text: string): void;
}
