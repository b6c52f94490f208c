import { saxes } from '../system/libraries';

export interface XmlElement {
  name: string;
  attributes: Partial<Record<string, string>>;
  text: string;
  children: XmlElement[];
}

/** Outlook writes control characters that XML forbids. They cost nothing. */
const HARMLESS_FAULT = /disallowed character|malformed character entity/;

/** Reads a file that is one long list, and gives out each child of its root once that is complete. */
export class XmlList {
  root: XmlElement | undefined;
  /** The first thing that was wrong with the XML. */
  fault: string | undefined;
  private readonly parser: InstanceType<ReturnType<typeof saxes>['SaxesParser']> =
    new (saxes().SaxesParser)();
  private readonly open: XmlElement[] = [];
  private readonly complete: XmlElement[] = [];

  constructor() {
    const addText = (text: string): void => {
      const element = this.open.at(-1);
      if (element && element !== this.root) element.text += text;
    };
    this.parser.on('opentag', ({ name, attributes }) => {
      const element = { name, attributes: attributes as XmlElement['attributes'], text: '', children: [] };
      if (this.open.length > 1) this.open.at(-1)?.children.push(element);
      this.root ??= element;
      this.open.push(element);
    });
    this.parser.on('closetag', () => {
      const element = this.open.pop();
      if (element && this.open.length === 1) this.complete.push(element);
    });
    this.parser.on('text', addText);
    this.parser.on('cdata', addText);
    this.parser.on('error', ({ message }) => {
      if (!HARMLESS_FAULT.test(message)) this.fault ??= message.replace(/^[\d:]+ |\.$/g, '');
    });
  }

  write(text: string): XmlElement[] {
    this.parser.write(text);
    return this.complete.splice(0);
  }

  /** Gives what there is of a last child that was cut off. */
  end(): XmlElement[] {
    this.parser.close();
    return [...this.complete.splice(0), ...this.open.slice(1, 2)];
  }
}

/** All the elements called `name` at any depth below `element`. */
export function elementsCalled(element: XmlElement | undefined, name: string): XmlElement[] {
  const queue = [...(element?.children ?? [])];
  for (const each of queue) for (const child of each.children) queue.push(child);
  return queue.filter((each) => each.name === name);
}
