import type { LockMethod } from '../system/files/locks';

/** What differs between the two MH implementations whose files we share. */
export interface Dialect {
  name: 'nmh' | 'mmh';
  /** The sequence that holds the current message. */
  currentSequence: string;
  /** Short forms of the reserved message names. */
  messageNames: ReadonlyMap<string, string>;
  lockMethod: LockMethod;
  /** The profile entries that hold when no file gives them: our built-in mhn.defaults. */
  defaults: Record<string, string>;
  systemDirectory: string;
}

export const NMH: Dialect = {
  name: 'nmh',
  currentSequence: 'cur',
  messageNames: new Map([['.', 'cur']]),
  lockMethod: 'fcntl',
  defaults: {
    'mhstore-store-text': '%m%P.txt',
    'mhstore-store-application/postscript': '%m%P.ps',
  },
  systemDirectory: '/etc/nmh',
};

export const MMH: Dialect = {
  name: 'mmh',
  currentSequence: 'c',
  messageNames: new Map(
    Object.entries({ '.': 'cur', a: 'all', f: 'first', l: 'last', c: 'cur', n: 'next', p: 'prev' }),
  ),
  lockMethod: 'dot',
  defaults: { 'unseen-sequence': 'u', 'sequence-negation': '!' },
  systemDirectory: '/etc/mmh',
};
