// The manual as pages for a browser, since Windows has no man and shows Markdown as plain text.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { marked } from 'marked';

const STYLE = `body { max-width: 52em; margin: 2em auto; padding: 0 1em; font: 16px/1.5 system-ui, sans-serif }
pre { overflow-x: auto; padding: 0.7em; background: #f4f4f4 } img { max-width: 100% }
table { border-collapse: collapse } td, th { padding: 0.2em 0.7em 0.2em 0; text-align: left; vertical-align: top }
table.head, table.foot { display: none } a.permalink { color: inherit; text-decoration: none }`;
const LINK_TO_PAGE = /(href="[\w./-]+?)(?:\.md|(\.[15]))(?=["#])/g;

/** Writes mh.1.html beside mh.1, guide.html beside guide.md, and so on. */
export function addManualPages(top) {
  for (const name of readdirSync(`${top}/man`)) {
    const body = execFileSync('mandoc', ['-Thtml', '-Ofragment', `${top}/man/${name}`], { encoding: 'utf8' });
    writeFileSync(`${top}/man/${name}.html`, page(name, body));
  }
  const docs = readdirSync(`${top}/docs`).filter((name) => name.endsWith('.md'));
  for (const path of ['README.md', ...docs.map((name) => `docs/${name}`)]) {
    const markdown = readFileSync(`${top}/${path}`, 'utf8');
    const body = withAnchors(marked.parse(markdown)).replace(LINK_TO_PAGE, '$1$2.html');
    writeFileSync(`${top}/${path.replace(/md$/, 'html')}`, page(/^# (.*)/.exec(markdown)[1], body));
  }
}

function page(title, body) {
  return `<!doctype html>\n<meta charset="utf-8">\n<title>${title}</title>\n<style>${STYLE}</style>\n${body}`;
}

/** Gives each heading the id that GitHub would. */
function withAnchors(html) {
  const idOf = (text) =>
    text
      .toLowerCase()
      .replace(/<[^>]*>|&[^;]*;|[^\w -]/g, '')
      .replaceAll(' ', '-');
  return html.replace(/<(h\d)>(.*?)<\/\1>/g, (_, tag, text) => `<${tag} id="${idOf(text)}">${text}</${tag}>`);
}
