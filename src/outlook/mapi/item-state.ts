import type { Flag, Kind } from '../../mime/message-state';
import type { Fields } from './fields';
import { PROPERTY } from './item';

/** By message class. A request for a meeting or a task is mail. */
const KINDS: [RegExp, Kind][] = [
  [/^ipm\.(appointment|ole\.class\.\{00061055-)/, 'event'],
  [/^ipm\.(contact|distlist)/, 'contact'],
  [/^ipm\.task($|\.)/, 'task'],
  [/^ipm\.(stickynote|activity)/, 'note'],
];
/** The bits of PidTagMessageFlags and PidTagMessageStatus ([MS-OXCMSG] 2.2.1.6 and 2.2.1.8). */
const MESSAGE_FLAG = { read: 1, unsent: 8 };
const MESSAGE_STATUS = { markedDeleted: 8, draft: 0x100, answered: 0x200 };
/** The value of PidTagFlagStatus for an item that is yet to be followed up ([MS-OXOFLAG] 2.2.1.1). */
const FOLLOW_UP = 2;
/** The values of PidTagLastVerbExecuted for a reply to the sender, and to all. */
const REPLY_VERBS = [102, 103];

export function kindOfItem({ messageClass }: Fields): Kind {
  return KINDS.find(([pattern]) => pattern.test(messageClass))?.[1] ?? 'mail';
}

export function flagsOfItem(fields: Fields): Flag[] {
  const flags = fields.number(PROPERTY.messageFlags) ?? 0;
  const status = fields.number(PROPERTY.messageStatus) ?? 0;
  // A contact or a note is never sent, and is no draft for that.
  const isUnsent = (flags & MESSAGE_FLAG.unsent) !== 0 && kindOfItem(fields) === 'mail';
  const holds: [Flag, boolean][] = [
    ['seen', (flags & MESSAGE_FLAG.read) !== 0],
    [
      'answered',
      (status & MESSAGE_STATUS.answered) !== 0 || REPLY_VERBS.includes(fields.number(PROPERTY.lastVerb) ?? 0),
    ],
    ['flagged', fields.number(PROPERTY.flagStatus) === FOLLOW_UP],
    ['draft', isUnsent || (status & MESSAGE_STATUS.draft) !== 0],
    ['deleted', (status & MESSAGE_STATUS.markedDeleted) !== 0],
  ];
  return holds.filter(([, isSet]) => isSet).map(([flag]) => flag);
}
