export const CACHE_POLICIES = ['public', 'private', 'never', 'ask'] as const;
export const EXTERNAL_POLICIES = ['ask', 'always', 'never'] as const;
export type CachePolicy = (typeof CACHE_POLICIES)[number];
export type ExternalPolicy = (typeof EXTERNAL_POLICIES)[number];

/** The switches that say what may be fetched and cached. */
export interface FetchOptions {
  check: boolean;
  rcache: CachePolicy;
  wcache: CachePolicy;
  external?: ExternalPolicy;
}
