// The least that makes a document of each kind. pdftotext reads the PDFs in test/documents/documents.test.ts.
import { deflateSync } from 'node:zlib';
import { zip } from './archives';
import { Home } from './home';
import { attachment, mixed, text } from './mail';

export const pdfStream = (content, more = '') =>
  `<</Length ${content.length}${more}>>\nstream\n${content}\nendstream`;

/** One page with these drawing commands (ISO 32000-1, 7.5). The `others` are the objects from 6 on. */
export function pdfDrawing(commands, { page = '', catalog = '', others = [] } = {}) {
  const objects = [
    `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>${page}>>`,
    pdfStream(deflateSync(Buffer.from(commands, 'latin1')).toString('latin1'), '/Filter/FlateDecode'),
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>',
    ...others,
  ];
  let [data, rows] = ['%PDF-1.4\n', '0000000000 65535 f \n'];
  objects.forEach((body, index) => {
    rows += `${String(data.length).padStart(10, '0')} 00000 n \n`;
    data += `${index + 1} 0 obj\n${body}\nendobj\n`;
  });
  return Buffer.from(
    `${data}xref\n0 ${objects.length + 1}\n${rows}trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${data.length}\n%%EOF\n`,
    'latin1',
  );
}

export const pdf = (...lines) =>
  pdfDrawing(`BT /F1 12 Tf 14 TL 72 700 Td ${lines.map((line) => `(${line}) '`).join(' ')} ET`);
export const docx = (body, others = {}) =>
  zip({ 'word/document.xml': `<w:document xmlns:w="w"><w:body>${body}</w:body></w:document>`, ...others });
export const paragraph = (words) => `<w:p><w:r><w:t>${words}</w:t></w:r></w:p>`;
/** It starts as a PNG does, and is no more than that. */
export const PICTURE = Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), Buffer.alloc(40)]);

/** A message with these files, each given as its name and its content. */
export const withFiles = (...files) =>
  mixed(
    text('see the file\n'),
    ...files.map(([name, content]) => attachment(name, content, 'application/octet-stream')),
  );
export const askFile = (content, query, switches = '') =>
  Home.withFile(withFiles(['file', content])).subjects(`../m.eml ${switches} -query '${query}'`);

/** What -documents gives for a file, and its warnings. */
export function textOfFile(content, switches = '') {
  const { stdout, stderr } = Home.withFile(withFiles(['file', content])).run(
    `mh list -json -documents ${switches} ../m.eml`,
  );
  return { text: JSON.parse(stdout).parts[0].parts[1].text, stderr };
}
export const whole = (text) => ({ text, stderr: '' });
