// A message as plain data, for when it must outlive its reader or go to another thread.
import type { Scratch } from '../mime/bytes/scratch';
import type { Flag, Kind } from '../mime/message-state';
import type { Mailbox, OpenFile, StoredMessage } from './stored-message';

/** All of a stored message but its mailbox and its bytes. */
export interface PackedMessage
  extends
    Pick<StoredMessage, 'number' | 'stem' | 'label' | 'path' | 'ownersName' | 'isFiled'>,
    Pick<OpenFile, 'isUnsplit' | 'warnings' | 'losses'> {
  flags: Flag[] | undefined;
  kind: Kind | undefined;
  arrivedAt: number | undefined;
  deliveredAt: number | undefined;
}

export function pack(message: StoredMessage, { isUnsplit, warnings, losses }: OpenFile): PackedMessage {
  const { number, stem, label, path, ownersName, isFiled } = message;
  const arrivedAt = message.arrivedAt?.();
  return {
    number,
    stem,
    label,
    path,
    ownersName,
    isUnsplit,
    warnings,
    losses,
    flags: message.flags?.(),
    kind: message.kind?.(),
    isFiled,
    arrivedAt,
    deliveredAt: arrivedAt ?? message.deliveredAt?.(),
  };
}

export function unpack(
  packed: PackedMessage,
  mailbox: Mailbox,
  read: (scratch: Scratch) => Pick<OpenFile, 'range' | 'converted' | 'close'>,
): StoredMessage {
  const { number, stem, label, path, ownersName, isUnsplit, warnings, losses, flags, kind, deliveredAt } =
    packed;
  return {
    mailbox,
    number,
    stem,
    label,
    path,
    ownersName,
    open(scratch) {
      const { range, converted, close } = read(scratch);
      return { range, converted, close, isUnsplit, warnings, losses };
    },
    flags: () => flags,
    kind: kind && (() => kind),
    isFiled: packed.isFiled,
    arrivedAt: () => packed.arrivedAt,
    deliveredAt: () => deliveredAt,
  };
}
