// One table for each command. Parsing, help and completion all read it, and a test holds the man pages to it.
import {
  CLOBBER_POLICIES,
  type CommonOptions,
  type ListOptions,
  type ShowOptions,
  type StoreOptions,
} from '../commands/options';
import { CACHE_POLICIES, EXTERNAL_POLICIES } from '../external/policies';

/** What a switch's argument is, for help and completion. */
export type Argument = 'file' | 'directory' | 'formfile' | 'number' | 'content' | 'policy';

export interface Switch<Value = unknown> {
  help: string;
  /** Absent for a flag, which has a `-no` form. */
  argument?: Argument;
  choices?: readonly string[];
  /** A list is added to by each use of its switch. */
  initial: Value;
  /** A list that has a `-no` form to empty it. */
  isClearable?: boolean;
  /** The release that brought it, if nmh 1.8 lacks it. It never takes an abbreviation from an older switch. */
  since?: 1.0 | 1.1;
}

export type SwitchTable<Options> = { [Name in keyof Options]: Switch<Options[Name]> };

const SELECTION: SwitchTable<Pick<CommonOptions, 'file' | 'part' | 'type' | 'prefer' | 'deep' | 'recurse'>> =
  {
    file: { argument: 'file', initial: undefined, help: 'read this file or mailbox; - is standard input' },
    recurse: { initial: false, since: 1.1, help: 'read all mail below the directory or folder' },
    part: { argument: 'number', initial: [], help: 'only this part, such as 2 or 1.3' },
    type: { argument: 'content', initial: [], help: 'only this type, such as image or text/html' },
    prefer: {
      argument: 'content',
      initial: [],
      isClearable: true,
      help: 'put this type first among alternatives',
    },
    deep: { initial: false, since: 1.0, help: 'open forwarded mail, winmail.dat and uuencode' },
  };

const INTEGRITY: SwitchTable<Pick<CommonOptions, 'check' | 'rcache' | 'wcache'>> = {
  check: { initial: false, since: 1.0, help: 'verify Content-MD5 checksums' },
  rcache: {
    argument: 'policy',
    choices: CACHE_POLICIES,
    initial: 'ask',
    since: 1.0,
    help: 'which cache to read',
  },
  wcache: {
    argument: 'policy',
    choices: CACHE_POLICIES,
    initial: 'ask',
    since: 1.0,
    help: 'which cache to write',
  },
};

const EXTERNAL: Switch<undefined> = {
  argument: 'policy',
  choices: EXTERNAL_POLICIES,
  initial: undefined,
  since: 1.0,
  help: 'whether to fetch external bodies (default: ask)',
};

export const LIST_SWITCHES: SwitchTable<ListOptions> = {
  headers: { initial: true, help: 'print the banner' },
  realsize: { initial: true, help: 'give sizes after decoding' },
  verbose: { initial: false, help: 'add parameters and comments' },
  disposition: { initial: false, help: 'add the Content-Disposition' },
  ...SELECTION,
  attachments: { initial: false, since: 1.0, help: 'only the files, with their names' },
  json: { initial: false, since: 1.0, help: 'print one JSON object for each message' },
  changecur: { initial: true, help: 'make the last message current' },
  ...INTEGRITY,
};

export const SHOW_SWITCHES: SwitchTable<ShowOptions> = {
  verbose: { initial: false, help: 'name each viewer command on the terminal' },
  concat: { initial: true, help: 'show everything under one pager' },
  textonly: { initial: undefined, help: 'show only text (default without -part, -type)' },
  inlineonly: { initial: undefined, help: 'hide attachments (default without -part, -type)' },
  ...SELECTION,
  form: { argument: 'formfile', initial: undefined, help: 'mhl form for the header; mhl.null for none' },
  header: { initial: true, help: 'print a line before each message' },
  headerform: { argument: 'formfile', initial: undefined, help: 'format of the line before each message' },
  markform: { argument: 'formfile', initial: undefined, help: 'format of the line before each part' },
  pause: { initial: false, since: 1.0, help: 'ask before a viewer that has %p' },
  serialonly: { initial: true, since: 1.0, help: 'run one viewer at a time' },
  external: EXTERNAL,
  ...INTEGRITY,
};

export const STORE_SWITCHES: SwitchTable<StoreOptions> = {
  attachments: { initial: false, since: 1.0, help: 'save every file, under its own name' },
  eml: { initial: false, since: 1.1, help: 'save each message whole, as %m.eml' },
  directory: { argument: 'directory', initial: undefined, since: 1.0, help: 'save here; %m is the message' },
  auto: { initial: undefined, help: "use the sender's file names" },
  verbose: { initial: undefined, help: 'name what is stored (default without -json)' },
  outfile: { argument: 'file', initial: undefined, help: 'put all parts in this file; - is standard output' },
  ...SELECTION,
  clobber: {
    argument: 'policy',
    choices: CLOBBER_POLICIES,
    initial: undefined,
    help: 'if a file exists: always, or auto with -attachments',
  },
  dryrun: { initial: false, since: 1.0, help: 'say what would be stored, and change nothing' },
  json: { initial: false, since: 1.0, help: 'print one JSON object for each file' },
  external: EXTERNAL,
  ...INTEGRITY,
};
