// Makes a sender's HTML safe to stand in our page. The page's Content-Security-Policy backs all of this up.
import type { ChildNode } from 'postcss';
import type { Attributes as TagAttributes, IOptions, Tag } from 'sanitize-html';
import { entities, pageTools } from '../../system/libraries';
import { fromWingdings, namesWingdings } from '../../text/wingdings';
import { HtmlReader } from '../html/events';
import { absoluteUrl } from '../html/links';
import { isForScreen } from '../html/styles';
import { escapeHtml } from './frame';
import { withLessNesting, withoutOpenIslands } from './unclosed-tags';

export interface Sanitised {
  /** It has a token in place of each of the message's own pictures. */
  html: string;
  css: string;
  /** How many pictures would have come from the network. */
  remotePictures: number;
}

/** Gives the token for the picture at an address, if the message has it. */
export type PictureFinder = (address: string) => string | undefined;

/** The page itself is made of main, nav, article, header, aside and section, so a sender can close none of its elements. */
const TAGS =
  'a abbr address b bdi bdo big blockquote br caption center cite code col colgroup dd del details dfn div dl dt em figcaption figure font h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark nobr ol p pre q rp rt ruby s samp small span strike strong sub summary sup table tbody td tfoot th thead time tr tt u ul var wbr';
const ATTRIBUTES =
  'align alt background bgcolor border cellpadding cellspacing class clear color colspan dir face height hidden hspace id lang nowrap open reversed rowspan size span start style title type valign value vspace width';
const BECOME_BLOCKS = ['main', 'article', 'header', 'section', 'footer', 'aside', 'nav', 'fieldset', 'form'];
const DROPPED_WHOLE = [
  'script',
  'style',
  'title',
  'iframe',
  'noembed',
  'noframes',
  'template',
  'svg',
  'xml',
  'audio',
  'video',
];
const INLINE_PICTURE = /^data:image\/(png|jpe?g|gif|webp|bmp|avif);base64,[\w+/=\s%]*$/i;
const CSS_URL = /url\((?:\s*"([^"]*)"\s*|\s*'([^']*)'\s*|([^)]*))\)/gi;
/** What could end a rule or the <style> early, or be read by a browser otherwise than by us. */
const UNSAFE_CSS = /[{}<\\]|\/\*|@|expression|javascript:|image-set|\bsrc\(/i;
const UNSAFE_PROPERTY = /[^a-z-]|^(behavior|-moz-binding|page|animation.*|view-transition.*)$/i;
/** A tag that may set a font, and the few characters after it. */
const SHORT_RUN = /(<(?:span|font)\s[^<>]{1,500}>)([^<]{1,40})(?=<)/gi;
const ROOT_SELECTOR = /^(?:(?:html|:root)\b\s*>?\s*)?(?:body\b)?/i;
const DOCUMENT_DIRECTION = /<html\s[^<>]{0,2000}?\bdir\s*=\s*["']?(rtl|auto)\b/i;
/** A media query that has no conditions but a least width. */
const WIDE_SCREEN = /^(\s|only|screen|all|and|\(\s*min-(device-)?width\s*:[^()]*\))*$/i;
const CSS_COMMENT = /\/\*[^]*?(\*\/|$)/g;
/** Old pages hide their sheet in a comment of HTML, and end that as they would a script's. */
const HIDING_MARKS = /<!--|(\/\/\s*)?-->/g;

/** Chromium, too, nests no deeper. */
const MAX_DEPTH = 512;
/** More addresses than this in one style are not worth the time that it takes to search it. */
const MAX_URLS = 50;

class NestedTooDeep extends Error {}

/**
 * `scope` is the selector of the element that the HTML will be the only content of. Returns undefined for
 * HTML that is nested too deep to be mended.
 */
export function sanitise(
  source: string,
  scope: string,
  findPicture: PictureFinder,
  isForPrint: boolean = false,
): Sanitised | undefined {
  const html = withoutOpenIslands(withSymbols(source));
  for (const form of [() => html, () => withLessNesting(html)]) {
    try {
      return sanitiseAsItIs(form(), scope, new Cleaner(findPicture, isForPrint));
    } catch (error) {
      if (!(error instanceof NestedTooDeep)) throw error;
    }
  }
  return undefined;
}

function withSymbols(html: string): string {
  if (!/wingdings/i.test(html)) return html;
  return html.replace(SHORT_RUN, (whole, tag: string, text: string) =>
    namesWingdings(tag) ? tag + escapeHtml(fromWingdings(entities().decodeHTML(text))) : whole,
  );
}

function sanitiseAsItIs(source: string, scope: string, cleaner: Cleaner): Sanitised {
  let depth = 0;
  const { sheets, base } = headOf(source);
  const options: IOptions = {
    allowedTags: TAGS.split(' '),
    allowedAttributes: { '*': ATTRIBUTES.split(' '), a: ['href', 'name', 'rel', 'target'], img: ['src'] },
    allowedSchemes: ['http', 'https', 'mailto', 'tel', 'ftp'],
    allowedSchemesByTag: { img: ['data'] },
    nonTextTags: DROPPED_WHOLE,
    parseStyleAttributes: false,
    onOpenTag: () => {
      if (++depth > MAX_DEPTH) throw new NestedTooDeep();
    },
    onCloseTag: () => depth--,
    transformTags: { '*': (name, attributes) => cleaner.tag(name, attributes, base) },
  };
  const html = pageTools().sanitizeHtml(source, options);
  const direction = DOCUMENT_DIRECTION.exec(source)?.[1]?.toLowerCase();
  return {
    html: direction ? `<div dir="${direction}">${html}</div>` : html,
    css: sheets.map((sheet) => cleaner.sheet(sheet, scope)).join(''),
    remotePictures: cleaner.remotePictures,
  };
}

/** The style sheets and the base address, which the sanitiser removes. */
function headOf(source: string): { sheets: string[]; base: string | undefined } {
  const sheets: string[] = [];
  let base: string | undefined;
  let isInSheet = false;
  const reader = new HtmlReader({
    open(name, { href, media = '' }) {
      isInSheet = name === 'style' && isForScreen(media);
      if (isInSheet) sheets.push('');
      if (name === 'base') base ??= href;
    },
    close: () => (isInSheet = false),
    text(text) {
      if (isInSheet) sheets[sheets.length - 1] += text;
    },
  });
  reader.write(source);
  reader.end();
  return { sheets, base };
}

class Cleaner {
  remotePictures: number = 0;

  constructor(
    private readonly findPicture: PictureFinder,
    private readonly isForPrint: boolean,
  ) {}

  tag(name: string, given: TagAttributes, base: string | undefined): Tag {
    const { src, href, background, style, id, ...attribs } = given;
    const backdrop = background && this.picture(background);
    const own =
      name === 'body'
        ? [given.bgcolor && `background-color:${given.bgcolor}`, given.text && `color:${given.text}`]
        : [];
    const styles = this.declarations(
      [...own, backdrop && `background-image:url(${background})`, style].filter(Boolean).join(';'),
    );
    if (styles) attribs.style = styles;
    // A sender's identifiers must not be taken for those of the page.
    if (id && !id.startsWith('mh-')) attribs.id = id;
    attribs.class = (given.class ?? '').replace(/\bmh-/gi, '');
    if (name === 'body') attribs.class += ' mh-body';
    if (!attribs.class) delete attribs.class;
    const source = name === 'img' && src ? this.picture(src) : undefined;
    if (source) attribs.src = source;
    if (name === 'img' && !source && src) this.remotePictures++;
    const target = href && (href.startsWith('#') ? href : absoluteUrl(href.trim(), base));
    // A relative link would lead to the files beside the page.
    if (name === 'a' && target && /^(#|[a-z]+:)/i.test(target))
      Object.assign(
        attribs,
        { href: target, rel: 'noopener noreferrer' },
        target.startsWith('#') ? {} : { target: '_blank' },
      );
    else delete attribs.target;
    // What a form offers or has been filled in with is text like any other.
    if (name === 'option')
      return { tagName: 'span', attribs: { style: 'display:inline-block;margin-right:1em' } };
    if (name === 'textarea') return { tagName: 'pre', attribs: {} };
    return { tagName: name === 'body' || BECOME_BLOCKS.includes(name) ? 'div' : name, attribs };
  }

  /** The sheet's rules, each confined to `scope`. As in a browser, a slip costs only its own rule. */
  sheet(css: string, scope: string): string {
    const write = (nodes: ChildNode[]): string =>
      nodes
        .map((node) => {
          // Paper is narrow, but is to show what a wide screen does.
          if (node.type === 'atrule' && this.isForPrint)
            return node.name === 'media' && node.params.split(',').some((query) => WIDE_SCREEN.test(query))
              ? write(node.nodes ?? [])
              : '';
          if (node.type === 'atrule')
            return node.name === 'media' && isSafe(node.params) && node.nodes
              ? `@media ${node.params}{${write(node.nodes)}}`
              : '';
          if (node.type !== 'rule') return '';
          const selectors = node.selectors
            .filter((each) => isSafe(each) && !/^\s*[~+]|[&;]/.test(each))
            .map((each) => scoped(each, scope));
          return selectors.length > 0 ? `${selectors.join(',')}{${this.written(node.nodes)}}\n` : '';
        })
        .join('');
    const { parseCss } = pageTools();
    try {
      return write(parseCss(css.replace(HIDING_MARKS, ''), { map: false }).nodes);
    } catch {
      return '';
    }
  }

  /** Declarations are taken one by one, so that a stray one does not cost the others. */
  private declarations(style: string): string {
    if (hasTooManyUrls(style)) return '';
    // The semicolon in a data: URL ends nothing.
    const nodes = style
      .replace(CSS_COMMENT, ' ')
      .split(/(?<!url\([^)]{0,100});/i)
      .flatMap((text) => {
        const colon = text.indexOf(':');
        return colon < 0
          ? []
          : { type: 'decl', prop: text.slice(0, colon).trim(), value: text.slice(colon + 1).trim() };
      });
    return this.written(nodes);
  }

  private written(nodes: { type: string; prop?: string; value?: string; important?: boolean }[]): string {
    return nodes
      .flatMap(({ type, prop = '', value = '', important }) => {
        if (hasTooManyUrls(value)) return [];
        const bare = value.replace(CSS_URL, '');
        if (type !== 'decl' || UNSAFE_PROPERTY.test(prop) || !isSafe(bare) || /url\(|;/i.test(bare))
          return [];
        const local = value.replace(CSS_URL, (_, double?: string, single?: string, plain?: string) => {
          const picture = this.picture(double ?? single ?? plain ?? '');
          return picture ? `url(${picture.replace(/\s/g, '')})` : 'none';
        });
        return `${prop}:${local}${important ? '!important' : ''}`;
      })
      .join(';');
  }

  private picture(address: string): string | undefined {
    return INLINE_PICTURE.test(address.trim()) ? address.trim() : this.findPicture(address);
  }
}

function hasTooManyUrls(css: string): boolean {
  return css.split(/url\(/i, MAX_URLS + 2).length > MAX_URLS + 1;
}

/** The sender's html and body are the element that holds the message. It has no neighbours to be reached. */
function scoped(selector: string, scope: string): string {
  const root = ROOT_SELECTOR.exec(selector)?.[0] ?? '';
  const rest = selector.slice(root.length);
  // The element that the body has become has its class and its other attributes.
  if (/body$/i.test(root) && /^[.#[]/.test(rest)) return `${scope} .mh-body${rest}`;
  return root === '' ? `${scope} ${rest}` : `${scope}${/\s$|>$/.test(root) ? ' ' : ''}${rest}`;
}

/** Quotes and brackets must be closed, or a browser would read on into what follows. */
function isSafe(css: string): boolean {
  let rest = css.replace(/"[^"\n\r\f]*"|'[^'\n\r\f]*'/g, '');
  for (let depth = 0; depth < 5; depth++) rest = rest.replace(/\([^()[\]]*\)|\[[^()[\]]*\]/g, '');
  return !UNSAFE_CSS.test(css) && !/["'()[\]]/.test(rest);
}
