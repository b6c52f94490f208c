import type { LockMethod } from '../system/files/locks';

/** What differs between the two MH implementations whose files we share. */
export interface Dialect {
  /** The sequence that holds the current message. */
  currentSequence: string;
  /** Short forms of the reserved message names. */
  messageNames: ReadonlyMap<string, string>;
  lockMethod: LockMethod;
  /** The profile entries that hold when no file gives them: our built-in mhn.defaults. */
  defaults: Record<string, string>;
  systemDirectory: string;
  /** The variable that names another context file. */
  contextVariable: string;
  /** The profile entries that hold show's default switches, when it is run as show, next or prev. */
  showEntries(command: 'show' | 'next' | 'prev'): string[];
  /** What the sizes in a listing are divided by for each unit. */
  bytesPerKilo: number;
  /** Whether store takes the sender's file names without `-auto`. */
  usesSendersNames: boolean;
  /** Whether a tar part is stored as a .tar, and not under its subtype. */
  namesTarFiles: boolean;
  /** Whether an external body may be fetched, after asking, without `-external`. */
  offersToFetch: boolean;
  /** Whether show hides attachments and whatever is not text, unless a switch asks for them. */
  showsOnlyText: boolean;
  /** Whether show starts a viewer that the profile does not name, for a part that nobody asked for. */
  startsDefaultViewers: boolean;
  /** Whether a viewer gets plain text in the locale's charset. Otherwise it converts for itself, with %c. */
  convertsForViewers: boolean;
  /** Whether the lines before each message and part come from forms. */
  hasCaptionForms: boolean;
  /** Whether the header that show prints has every field, and not just the main five. */
  showsAllFields: boolean;
  /** Whether mhl.format lays out a forwarded plain message, body and all. */
  formatsForwardedMail: boolean;
  /** The variable that names the pager before the profile does, if there is one. */
  pagerVariable: string | undefined;
  /** The profile entries that name the pager, the strongest first. */
  pagerEntries: [string, string];
}

export const NMH: Dialect = {
  currentSequence: 'cur',
  messageNames: new Map([['.', 'cur']]),
  lockMethod: 'fcntl',
  defaults: {
    'mhstore-store-text': '%m%P.txt',
    'mhstore-store-application/postscript': '%m%P.ps',
  },
  systemDirectory: '/etc/nmh',
  contextVariable: 'MHCONTEXT',
  // nmh's own show: entry holds switches for another program.
  showEntries: () => ['mhshow'],
  bytesPerKilo: 1000,
  usesSendersNames: false,
  namesTarFiles: true,
  offersToFetch: true,
  showsOnlyText: true,
  startsDefaultViewers: true,
  convertsForViewers: true,
  hasCaptionForms: true,
  showsAllFields: true,
  formatsForwardedMail: true,
  pagerVariable: undefined,
  pagerEntries: ['moreproc', 'pager'],
};

export const MMH: Dialect = {
  currentSequence: 'c',
  messageNames: new Map(
    Object.entries({ '.': 'cur', a: 'all', f: 'first', l: 'last', c: 'cur', n: 'next', p: 'prev' }),
  ),
  lockMethod: 'dot',
  defaults: { 'unseen-sequence': 'u', 'sequence-negation': '!' },
  systemDirectory: '/etc/mmh',
  contextVariable: 'MMHC',
  showEntries: (command) => (command === 'show' ? ['show'] : ['show', command]),
  bytesPerKilo: 1024,
  usesSendersNames: true,
  namesTarFiles: false,
  offersToFetch: false,
  showsOnlyText: false,
  startsDefaultViewers: false,
  convertsForViewers: false,
  hasCaptionForms: false,
  showsAllFields: false,
  formatsForwardedMail: false,
  pagerVariable: 'MMHPAGER',
  pagerEntries: ['pager', 'moreproc'],
};
