// The least that makes a document of each kind. pdftotext reads the PDFs in test/documents/documents.test.ts.
import { deflateSync } from 'node:zlib';
import { zip } from './archives';

/** One page with these drawing commands (ISO 32000-1, 7.5). */
export function pdfDrawing(commands) {
  const stream = deflateSync(commands).toString('latin1');
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>',
    `<</Length ${stream.length}/Filter/FlateDecode>>\nstream\n${stream}\nendstream`,
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
  ];
  let [data, rows] = ['%PDF-1.4\n', '0000000000 65535 f \n'];
  objects.forEach((body, index) => {
    rows += `${String(data.length).padStart(10, '0')} 00000 n \n`;
    data += `${index + 1} 0 obj\n${body}\nendobj\n`;
  });
  return Buffer.from(
    `${data}xref\n0 6\n${rows}trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n${data.length}\n%%EOF\n`,
    'latin1',
  );
}

export const pdf = (...lines) =>
  pdfDrawing(`BT /F1 12 Tf 14 TL 72 700 Td ${lines.map((line) => `(${line}) '`).join(' ')} ET`);
export const docx = (body) =>
  zip({ 'word/document.xml': `<w:document xmlns:w="w"><w:body>${body}</w:body></w:document>` });
