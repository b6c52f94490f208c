// Paper cannot be scrolled, unfolded or clicked. This changes a page that has been laid out, so that all of it is printed.

/** As much of the DOM as is needed here. */
interface Box {
  left: number;
  right: number;
  width: number;
  height: number;
}
interface Element {
  tagName: string;
  className: string;
  textContent: string;
  parentElement: Element | null;
  childNodes: Iterable<{ nodeType: number; textContent: string }>;
  style: { setProperty(name: string, value: string, priority: string): void };
  clientHeight: number;
  clientWidth: number;
  scrollHeight: number;
  naturalWidth?: number;
  getAttribute(name: string): string | null;
  setAttribute(name: string, value: string): void;
  querySelectorAll(selector: string): Iterable<Element>;
  getBoundingClientRect(): Box;
  checkVisibility(options: object): boolean;
  append(child: Element | string): void;
  replaceWith(text: string): void;
}
declare const document: Element & {
  createElement(name: string): Element;
  createRange(): { selectNodeContents(element: Element): void; getBoundingClientRect(): Box };
};
declare const innerHeight: number;
declare function getComputedStyle(element: Element): Record<string, string>;

/** The browser runs this although the page's own scripts are off. It is sent as text, so it can use nothing outside itself. */
export function fitToSheet(): void {
  /** A table that would be shrunk to less than this has its text wrapped first. */
  const GENTLE_ZOOM = 0.8;
  const LONG_WORD = /\S{30}/;
  const MIN_CONTRAST = 60;

  const within = (top: Element, selector: string = '*'): Element[] => [...top.querySelectorAll(selector)];
  const ownText = (element: Element): string =>
    [...element.childNodes].map((node) => (node.nodeType === 3 ? node.textContent : ' ')).join('');
  const set = (element: Element, styles: Record<string, string>): void => {
    for (const [name, value] of Object.entries(styles)) element.style.setProperty(name, value, 'important');
  };
  /** All is measured before anything is changed, since each change would have the page laid out anew. */
  const change = (
    elements: Element[],
    stylesFor: (style: Record<string, string>, element: Element) => Record<string, string> | false,
  ): number => {
    const changes = elements.map((element) => stylesFor(getComputedStyle(element), element));
    for (const [index, styles] of changes.entries()) if (styles) set(elements[index] as Element, styles);
    return changes.filter(Boolean).length;
  };
  /** How far an element and its content stick out of the section, on both sides. */
  const excessOf = (element: Element, section: Element): number => {
    const range = document.createRange();
    range.selectNodeContents(element);
    const room = section.getBoundingClientRect();
    const own = element.getBoundingClientRect();
    const content = range.getBoundingClientRect();
    const { left, right } = content.width > 0 ? content : own;
    return (
      Math.max(0, Math.max(own.right, right) - room.right) + Math.max(0, room.left - Math.min(own.left, left))
    );
  };
  const wrapped = ({ whiteSpace }: Record<string, string>): Record<string, string> => {
    if (whiteSpace === 'pre') return { 'white-space': 'pre-wrap' };
    return whiteSpace === 'nowrap' ? { 'white-space': 'normal' } : {};
  };

  function unfold(section: Element): void {
    for (const details of within(section, 'details')) details.setAttribute('open', '');
    const elements = within(section);
    change(elements, (style, { clientHeight, clientWidth }) => {
      // A box of no size is the usual way to hide the text for a list of messages.
      const isHidden =
        style.overflow === 'hidden' &&
        style.display !== 'inline' &&
        Math.min(clientHeight, clientWidth) <= 1 &&
        /^[01]px/.test(style.maxHeight === 'none' ? `${style.height}` : `${style.maxHeight}`);
      const styles = {
        ...(style.position !== 'static' && { position: 'static' }),
        ...(style.overflow !== 'visible' && { overflow: 'visible', '-webkit-line-clamp': 'none' }),
        ...((style.transform !== 'none' || style.translate !== 'none') && {
          transform: 'none',
          translate: 'none',
        }),
        ...((style.contain !== 'none' || style.contentVisibility !== 'visible') && {
          contain: 'none',
          'content-visibility': 'visible',
        }),
        ...((style.columnWidth !== 'auto' || style.columnCount !== 'auto') && { columns: 'auto' }),
        ...(style.clipPath !== 'none' && { 'clip-path': 'none' }),
        ...(parseFloat(`${style.textIndent}`) < -100 && { 'text-indent': '0' }),
        ...(parseFloat(`${style.marginTop}`) < -10 && { 'margin-top': '0' }),
        ...(parseFloat(`${style.marginBottom}`) < -10 && { 'margin-bottom': '0' }),
      };
      return !isHidden && Object.keys(styles).length > 0 && styles;
    });
  }

  function letGrow(section: Element): void {
    const elements = within(section, ':not(img)');
    for (let round = 0; round < 2; round++)
      change(
        elements,
        ({ overflow, display }, { scrollHeight, clientHeight }) =>
          overflow === 'visible' &&
          display !== 'inline' &&
          scrollHeight > clientHeight + 4 && { height: 'auto', 'max-height': 'none' },
      );
    // A box that stands in a line is not broken between its own lines, but cut through them.
    change(
      elements,
      ({ display = '' }, { clientHeight }) =>
        display.startsWith('inline-') &&
        clientHeight > innerHeight / 2 && { display: display.slice('inline-'.length) },
    );
  }

  function shrink(element: Element, section: Element): void {
    let zoom = 1;
    for (let round = 0; round < 4; round++) {
      const excess = excessOf(element, section);
      if (!(excess > 1)) break;
      const { width } = element.getBoundingClientRect();
      const share = element === section ? width / (width + excess) : Math.max(0.05, (width - excess) / width);
      zoom *= 0.99 * share;
      set(element, { zoom: String(zoom) });
    }
  }

  /** Only what is too wide is shrunk, so that the paragraphs around it keep their size. */
  function narrow(section: Element): void {
    if (excessOf(section, section) <= 1) return;
    const sticksOut = (element: Element): boolean => excessOf(element, section) > 1;
    const room = section.getBoundingClientRect().width;
    change(
      within(section),
      (_, element) => LONG_WORD.test(ownText(element)) && { 'overflow-wrap': 'anywhere' },
    );
    const loose = (style: Record<string, string>): Record<string, string> => ({
      ...wrapped(style),
      'max-width': '100%',
      'min-width': '0',
      'box-sizing': 'border-box',
      'flex-wrap': 'wrap',
      ...(style.display?.endsWith('grid') && { display: 'block' }),
      ...(parseFloat(`${style.marginLeft}`) + parseFloat(`${style.paddingLeft}`) > room / 2 && {
        'margin-left': '0',
        'padding-left': '0',
      }),
      ...(Math.min(parseFloat(`${style.marginLeft}`), parseFloat(`${style.marginRight}`)) < 0 && {
        'margin-inline': '0',
      }),
    });
    change(within(section, ':not(table, table *)'), (style, element) => sticksOut(element) && loose(style));
    for (const outer of within(section, 'table:not(table table)')) {
      const { width } = outer.getBoundingClientRect();
      if (width - excessOf(outer, section) < GENTLE_ZOOM * width) {
        const inner = [outer, ...within(outer)];
        change(inner, (style, element) => ({
          ...wrapped(style),
          'min-width': '0',
          ...(element.tagName === 'IMG'
            ? element.clientWidth > room / 2 && {
                width: '100%',
                height: 'auto',
                'max-width': `${element.clientWidth}px`,
              }
            : (element.tagName.startsWith('T') || element.clientWidth > room / 2) && { width: 'auto' }),
        }));
        for (const table of within(outer, 'table').reverse()) {
          const own = table.getBoundingClientRect().width;
          if (own > room) set(table, { zoom: String((0.92 * room) / own) });
        }
      }
      shrink(outer, section);
    }
    shrink(section, section);
  }

  /** Text may have been meant for a picture behind it that is not loaded. */
  function makeLegible(section: Element): void {
    const greyOf = (colour: string = ''): number | undefined => {
      const [red = 0, green = 0, blue = 0, alpha = 1] = colour.match(/[\d.]+/g)?.map(Number) ?? [];
      return alpha < 0.5 ? undefined : 0.3 * red + 0.59 * green + 0.11 * blue;
    };
    const behind = (element: Element | null): number => {
      if (!element) return 255;
      const { backgroundImage, backgroundColor } = getComputedStyle(element);
      return backgroundImage === 'none' ? (greyOf(backgroundColor) ?? behind(element.parentElement)) : NaN;
    };
    change(
      within(section).filter((element) => ownText(element).trim() !== ''),
      ({ color }, element) => {
        const ground = behind(element);
        return (
          Math.abs((greyOf(color) ?? ground) - ground) < MIN_CONTRAST && {
            color: ground > 128 ? '#000' : '#fff',
          }
        );
      },
    );
  }

  function noteLinks(section: Element): void {
    const targets: string[] = [];
    const bare = (text: string): string => text.trim().replace(/^(https?:\/\/|mailto:|tel:)|\/$/gi, '');
    const links = within(section, 'a[href]:not([href^="#"])').filter((link) =>
      link.checkVisibility({ visibilityProperty: true }),
    );
    for (const link of links) {
      const target = link.getAttribute('href') ?? '';
      if (bare(link.textContent) === bare(target)) continue;
      const mark = document.createElement('span');
      mark.textContent = ` [${targets.indexOf(target) + 1 || targets.push(target)}]`;
      set(mark, { font: '9px/1 sans-serif', display: 'inline', 'text-decoration': 'none' });
      link.append(mark);
    }
    if (targets.length === 0) return;
    const list = document.createElement('div');
    list.className = 'mh-links';
    list.setAttribute('dir', 'ltr');
    for (const [index, target] of targets.entries()) {
      const line = document.createElement('div');
      line.textContent = `[${index + 1}] ${target}`;
      list.append(line);
    }
    section.append(list);
  }

  for (const picture of within(document, 'img.mh-picture'))
    if (!picture.naturalWidth)
      picture.replaceWith(`The picture ${picture.getAttribute('alt')} is damaged, and cannot be drawn.`);
  for (const section of within(document, 'section:has(> mh-mail)'))
    for (const step of [unfold, noteLinks, narrow, letGrow, makeLegible]) step(section);
}
