// How the usual kinds of file start.

/** Each with the suffixes that such a file may have, the plainest first. */
const SIGNATURES: readonly [start: RegExp, suffixes: string][] = [
  [/^%PDF-/, 'pdf'],
  [/^\x89PNG/, 'png'],
  [/^\xff\xd8\xff/, 'jpg jpeg'],
  [/^GIF8[79]a/, 'gif'],
  [/^(II\*\0|MM\0\*)/, 'tif tiff'],
  [/^BM[^]{4}\0{4}/, 'bmp'],
  [/^(\xd7\xcd\xc6\x9a|[\x01\x02]\0\x09\0\0[\x01\x03])/, 'wmf'],
  [/^\x01\0\0\0[^]{36} EMF/, 'emf'],
  [/^PK\x03\x04/, 'zip docx xlsx pptx odt ods odp'],
  [/^\x1f\x8b\x08/, 'gz tgz'],
  [/^\xd0\xcf\x11\xe0\xa1\xb1/, 'doc xls ppt msg'],
  [/^\{\\rtf/, 'rtf doc'],
];

/** The suffixes of the files that start with `head`, which has one character for each byte. */
export function suffixesFor(head: string): string[] {
  return SIGNATURES.find(([start]) => start.test(head))?.[1].split(' ') ?? [];
}
