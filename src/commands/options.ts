// What the handlers are given. Each field is named after its switch; cli/switches.ts describes them.
// A switch that may be undefined has a default that depends on other switches or on the profile.
import type { CachePolicy, ExternalPolicy } from '../external/policies';

export const CLOBBER_POLICIES = ['always', 'auto', 'suffix', 'ask', 'never'] as const;

export type ClobberPolicy = (typeof CLOBBER_POLICIES)[number];

/** The arguments that are not switches. */
export interface Operands {
  /** With its `+` or `@`. */
  folder: string | undefined;
  messages: string[];
  paths: string[];
}

export interface CommonOptions {
  file: string | undefined;
  part: string[];
  type: string[];
  prefer: string[];
  deep: boolean;
  recurse: boolean;
  check: boolean;
  rcache: CachePolicy;
  wcache: CachePolicy;
}

export interface ListOptions extends CommonOptions {
  headers: boolean;
  realsize: boolean;
  verbose: boolean;
  disposition: boolean;
  changecur: boolean;
  attachments: boolean;
  json: boolean;
}

export interface ShowOptions extends CommonOptions {
  verbose: boolean;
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

export interface StoreOptions extends CommonOptions {
  auto: boolean | undefined;
  verbose: boolean | undefined;
  outfile: string | undefined;
  clobber: ClobberPolicy | undefined;
  attachments: boolean;
  eml: boolean;
  directory: string | undefined;
  dryrun: boolean;
  json: boolean;
  external: ExternalPolicy | undefined;
}
