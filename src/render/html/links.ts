import type { Flow } from './flow';

const MAX_LINKS = 1000;
const LEADS_NOWHERE = /^(#|javascript:|data:|cid:|$)/i;

/** Numbers the links of a page, to be listed below its text. */
export class Links {
  private readonly numbers: Map<string, number> = new Map();
  private count: number = 0;
  private base: string | undefined;

  get isFull(): boolean {
    return this.numbers.size >= MAX_LINKS;
  }

  /** Only the first <base> counts. */
  setBase(href: string | undefined): void {
    this.base ??= href?.trim();
  }

  /** Where a link leads, or undefined if that is of no use to a reader. */
  targetOf(href: string = ''): string | undefined {
    const url = href.trim().replace(/[\t\n\r]/g, '');
    return LEADS_NOWHERE.test(url) ? undefined : absoluteUrl(url, this.base);
  }

  /** Undefined for a link whose text already says where it leads. */
  numberOf(url: string, text: string): number | undefined {
    const bare = (each: string): string => each.trim().replace(/^(https?:\/\/|mailto:|tel:)|\/$/gi, '');
    if (bare(text) === bare(url)) return undefined;
    if (!this.numbers.has(url)) this.numbers.set(url, ++this.count);
    return this.numbers.get(url);
  }

  /** Lists the links so far, and forgets them. */
  list(flow: Flow): void {
    flow.endBlock('gap');
    for (const [url, number] of this.numbers) flow.line(`[${number}] ${url}`);
    flow.endBlock('gap');
    this.numbers.clear();
  }
}

/** A URL that is absolute already stays just as it was written. */
export function absoluteUrl(url: string, base: string | undefined): string {
  return base && !/^[a-z][\w+.-]*:/i.test(url) && URL.canParse(url, base) ? new URL(url, base).href : url;
}
