import type { Profile } from '../mh/profile';
import type { FileSource } from '../mime/bytes/source';
import { decodeRaw } from '../mime/charsets/charsets';
import { checksumProblem } from '../mime/checksum';
import { decodeField } from '../mime/header/encoded-words';
import { fieldsIn } from '../mime/header/header';
import { type Part, fieldText } from '../mime/part';
import { Failure } from '../system/errors';
import type { Access, FetchHost } from './access';
import { ACCESS_TYPES, accessTypeOf } from './access-types';
import { type CacheKind, ContentCache } from './cache';
import { requestOf } from './mail-server';
import type { FetchOptions } from './policies';

/** Nothing went wrong, but the user did not agree to the fetch. */
export class NotFetched extends Failure {}

/** The open message that a reference stands in. */
export interface Holder {
  fail(part: Part, error: unknown): void;
  onClose(close: () => void): void;
}

/** Gets the content of message/external-body parts: from the cache, from a file, or with consent. */
export class ExternalBodies {
  private readonly cache: ContentCache;

  constructor(
    private readonly profile: Profile,
    private readonly options: FetchOptions,
    private readonly host: FetchHost,
  ) {
    this.cache = new ContentCache(profile, host.files);
  }

  /** The content as a part. Undefined means that it has been requested, and will come by mail. */
  async fetch(open: Holder, reference: Part): Promise<Part | undefined> {
    const cached = await this.fromCache(open, reference);
    if (cached) return cached;
    const access = this.accessTo(reference);
    await this.requireConsent(access);
    return this.retrieve(open, reference, access);
  }

  /** The content if it can be had without a fetch, and if `-check` or a cache policy has a use for it. */
  async atHand(open: Holder, reference: Part): Promise<Part | undefined> {
    const { check, rcache, wcache } = this.options;
    const isNamed = (policy: string): boolean => policy === 'public' || policy === 'private';
    const cached = check || isNamed(rcache) ? await this.fromCache(open, reference) : undefined;
    if (cached || !(check || isNamed(wcache)) || !['afs', 'local-file'].includes(accessTypeOf(reference)))
      return cached;
    return this.retrieve(open, reference, this.accessTo(reference));
  }

  private accessTo(reference: Part): Access {
    const type = accessTypeOf(reference);
    const accessType = ACCESS_TYPES.get(type);
    if (!accessType) throw new NotFetched(`its access-type "${type}" is not supported`);
    return accessType(reference, this.profile, this.host);
  }

  private async requireConsent({ consentFor }: Access): Promise<void> {
    const { external } = this.options;
    if (external === undefined && !this.profile.dialect.offersToFetch) {
      throw new NotFetched('under mmh, external bodies are fetched only with -external ask or always');
    }
    if (consentFor === undefined || external === 'always') return;
    if (external === 'never') throw new NotFetched(`will not ${consentFor} with -external never`);
    if (!this.host.hasTerminal())
      throw new NotFetched(`will not ${consentFor} unasked; allow it with -external always`);
    if (!(await this.agrees(consentFor.charAt(0).toUpperCase() + consentFor.slice(1)))) {
      throw new NotFetched(`you chose not to ${consentFor}`);
    }
  }

  private async retrieve(open: Holder, reference: Part, access: Access): Promise<Part | undefined> {
    if (access.consentFor) await this.host.takeTerminal();
    const content = await access.retrieve();
    if (!content) return undefined;
    const body = bodyOf(open, reference, content);
    const { wcache, check } = this.options;
    const id = cacheKey(reference);
    if (!id || wcache === 'never' || (check && checksumProblem(body))) return body;
    // A file on this machine is not worth a question.
    if (wcache === 'ask' && !(access.consentFor && (await this.agrees(`Keep ${id} in your private cache`))))
      return body;
    await this.cache
      .save(wcache === 'ask' ? 'private' : wcache, id, content)
      .catch((error: unknown) => open.fail(reference, error));
    return body;
  }

  private async fromCache(open: Holder, reference: Part): Promise<Part | undefined> {
    const { rcache } = this.options;
    const id = cacheKey(reference);
    if (!id || rcache === 'never') return undefined;
    const kinds: CacheKind[] = rcache === 'ask' ? ['private', 'public'] : [rcache];
    for (const kind of kinds) {
      const content = this.cache.open(kind, id);
      if (!content) continue;
      const body = bodyOf(open, reference, content);
      if (rcache !== 'ask' || (await this.agrees(`Use the copy of ${id} in the ${kind} cache`))) return body;
    }
    return undefined;
  }

  private async agrees(question: string): Promise<boolean> {
    if (!this.host.hasTerminal()) return false;
    await this.host.takeTerminal();
    return this.host.confirm(question);
  }
}

/** What a person needs to get the content by hand, a line each. */
export function describeReference(reference: Part): string[] {
  const parameters = Array.from(
    reference.parameters,
    ([name, value]) => `${name}: ${name === 'url' ? value.replace(/\s/g, '') : value}`,
  );
  const fields = Array.from(
    reference.referent ? fieldsIn(reference.referent.header) : [],
    ({ name, value }) => `${name}: ${decodeField(value, undefined, reference.context.charset)}`,
  );
  const request = decodeRaw(requestOf(reference), undefined, reference.context.charset)
    .split('\n')
    .filter(Boolean);
  return [
    'You need to fetch the contents yourself:',
    ...[...parameters, ...fields, ...request].map((line) => `\t${line}`),
  ];
}

/** Content that may change is never cached (RFC 2046 §5.2.3). */
function cacheKey(reference: Part): string | undefined {
  if (reference.parameters.get('permission')?.toLowerCase() === 'read-write') return undefined;
  return (
    (reference.referent && fieldText(reference.referent, 'content-id')) || fieldText(reference, 'content-id')
  );
}

function bodyOf(open: Holder, reference: Part, content: FileSource): Part {
  open.onClose(() => content.close());
  const referent = reference.referent ?? reference;
  const disposition = referent.disposition ?? reference.disposition;
  return {
    ...referent,
    disposition,
    number: reference.number,
    referent: undefined,
    exactSize: undefined,
    source: content,
    start: 0,
    end: content.size,
  };
}
