// What can be said of a message beside its content. This file is among the library's published types.

export type Flag = 'seen' | 'answered' | 'flagged' | 'draft' | 'deleted';

/** Outlook keeps more than mail in its files. An invitation is mail; the entry in a calendar is an event. */
export type Kind = 'mail' | 'event' | 'contact' | 'task' | 'note';
