// What the handlers are given. Each field is named after its switch; cli/switches.ts describes them.
// A switch that may be undefined has a default that depends on other switches or on the profile.
import type { CachePolicy, ExternalPolicy } from '../external/policies';
import type { PartOptions } from '../mime/selection/criteria';
import type { Choices } from '../pipeline/choices';
import type { FormName } from '../writers/writers';

export const CLOBBER_POLICIES = ['always', 'auto', 'suffix', 'ask', 'never'] as const;

export type ClobberPolicy = (typeof CLOBBER_POLICIES)[number];

/** The arguments that are not switches. */
export interface Operands {
  /** With its `+` or `@`. */
  folder: string | undefined;
  messages: string[];
  paths: string[];
}

export interface CommonOptions extends Choices, PartOptions {
  file: string | undefined;
  jobs: string | undefined;
  allwarnings: boolean;
  check: boolean;
  rcache: CachePolicy;
  wcache: CachePolicy;
}

export interface IndexOptions {
  allwarnings: boolean;
  drop: boolean;
  ocr: boolean | undefined;
  recurse: boolean;
  jobs: string | undefined;
}

export interface ListOptions extends CommonOptions {
  summary: boolean;
  stats: boolean;
  format: string | undefined;
  form: string | undefined;
  width: string | undefined;
  headers: boolean;
  realsize: boolean;
  verbose: boolean;
  disposition: boolean;
  changecur: boolean;
  attachments: boolean;
  json: boolean;
  csv: boolean;
  body: boolean;
  quotes: boolean;
  documents: boolean;
}

export interface ShowOptions extends CommonOptions {
  verbose: boolean;
  html: boolean;
  browser: boolean;
  quotes: boolean;
  documents: boolean;
  width: string | undefined;
  length: string | undefined;
  /** Empty after its `-no` form, as is `fmtproc`. */
  moreproc: string | undefined;
  fmtproc: string | undefined;
  debug: boolean;
  concat: boolean;
  textonly: boolean | undefined;
  inlineonly: boolean | undefined;
  header: boolean;
  form: string | undefined;
  headerform: string | undefined;
  markform: string | undefined;
  pause: boolean;
  serialonly: boolean;
  external: ExternalPolicy | undefined;
}

export interface StoreOptions extends CommonOptions, Record<FormName, boolean> {
  csv: boolean;
  bates: string | undefined;
  documents: boolean;
  quotes: boolean;
  detach: string | undefined;
  split: string | undefined;
  auto: boolean | undefined;
  verbose: boolean | undefined;
  outfile: string | undefined;
  clobber: ClobberPolicy | undefined;
  attachments: boolean;
  as: string | undefined;
  tidy: boolean;
  unique: boolean;
  portable: boolean;
  mtime: boolean;
  utf8: boolean;
  directory: string | undefined;
  dryrun: boolean;
  json: boolean;
  external: ExternalPolicy | undefined;
}
