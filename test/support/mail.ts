// Builders of test messages.

export const HEAD = 'From: Ann <ann@example.org>\nSubject: hello\n';

export const base64 = (content) =>
  Buffer.from(content)
    .toString('base64')
    .replace(/.{1,76}/g, '$&\n');
export const latin1 = (text) => Buffer.from(text, 'latin1');

export const part = (type, body, ...fields) =>
  `${[`Content-Type: ${type}`, ...fields].join('\n')}\n\n${body}`;
export const text = (body, subtype = 'plain') => part(`text/${subtype}`, body);
export const encoded = (type, content, ...fields) =>
  part(type, base64(content), 'Content-Transfer-Encoding: base64', ...fields);
export const attachment = (name, content, type = 'application/pdf') =>
  encoded(type, content, `Content-Disposition: attachment; filename="${name}"`);
export const forwarded = (inner, ...fields) => part('message/rfc822', inner, ...fields);
export const message = (entity) => HEAD + entity;

/** The boundary is made unique by counting those inside. */
export function multipart(subtype, ...parts) {
  const boundary = `b${parts.reduce((count, each) => count + each.split('boundary=').length - 1, 0)}`;
  const body = `${parts.map((each) => `--${boundary}\n${each}\n`).join('')}--${boundary}--\n`;
  return part(`multipart/${subtype}; boundary=${boundary}`, body);
}

export const mixed = (...parts) => message(multipart('mixed', ...parts));
export const PLAIN = message('\nbody\n');
export const REPORT = mixed(
  multipart('alternative', text('plain words\n'), text('<p>rich words</p>\n', 'html')),
  encoded(
    'application/pdf; name=report.pdf (draft)',
    'PDF',
    'Content-Disposition: attachment; filename=report.pdf',
  ),
  encoded('image/png', 'PNG', 'Content-Description: a chart'),
);

export const mbox = (...messages) =>
  messages
    .map((each) => `From ann@example.org Mon Mar  2 10:00:00 2026\n${each.replace(/^>*From /gm, '>$&')}\n`)
    .join('');

export function uuencode(name, content) {
  const bytes = Buffer.from(content);
  const character = (value) => String.fromCharCode(value ? value + 32 : 96);
  let result = `begin 644 ${name}\n`;
  for (let start = 0; start < bytes.length; start += 45) {
    const line = bytes.subarray(start, start + 45);
    result += character(line.length);
    for (let at = 0; at < line.length; at += 3) {
      const bits = (line[at] << 16) | ((line[at + 1] ?? 0) << 8) | (line[at + 2] ?? 0);
      result += [18, 12, 6, 0].map((shift) => character((bits >> shift) & 63)).join('');
    }
    result += '\n';
  }
  return `${result}\`\nend\n`;
}

/** A winmail.dat with files given as { short, long, content }. */
export function tnef(...files) {
  const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
  const attribute = (id, data) =>
    Buffer.concat([
      Buffer.of(2),
      u32(id),
      u32(data.length),
      data,
      u32(data.reduce((a, b) => a + b, 0)).subarray(0, 2),
    ]);
  const longName = (name) => {
    const bytes = Buffer.from(`${name}\0`, 'utf16le');
    return Buffer.concat([
      u32(1),
      u32(0x3707001f),
      u32(1),
      u32(bytes.length),
      bytes,
      Buffer.alloc(-bytes.length & 3),
    ]);
  };
  return Buffer.concat([
    Buffer.from('789f3e220100', 'hex'),
    ...files.flatMap(({ short, long, content }) => [
      attribute(0x69002, Buffer.alloc(14)),
      attribute(0x18010, Buffer.from(`${short}\0`)),
      attribute(0x6800f, Buffer.from(content)),
      ...(long ? [attribute(0x69005, longName(long))] : []),
    ]),
  ]);
}

/** A message whose subject is `name`, with one file that holds it. */
export const carrying = (name, ...fields) =>
  `From: Ann <ann@example.org>\nSubject: ${name}\n${fields.map((field) => `${field}\n`).join('')}${multipart('mixed', text('see the file\n'), attachment(`${name}.pdf`, name))}`;
