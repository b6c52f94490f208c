// Writes a seeded MH store shaped like an inbox, with two very large messages beside it.
import { createCipheriv, createHash } from 'node:crypto';
import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';

const WORDS =
  'the of mail report naïve café größe meeting invoice please attached thanks schedule review a to'.split(
    ' ',
  );

const keystream = createCipheriv('aes-128-ctr', Buffer.alloc(16, 1), Buffer.alloc(16));
const randomBytes = (count) => keystream.update(Buffer.alloc(count));
const between = (low, high) => low + (randomBytes(4).readUInt32LE() % (high - low + 1));

/** Returns the SHA-256 of what each command should store, by file name. */
export function writeWorkload(home, scale) {
  for (const folder of ['bulk', 'big']) mkdirSync(`${home}/Mail/${folder}`, { recursive: true });
  writeFileSync(`${home}/.mh_profile`, 'Path: Mail\nWelcome: disable\nmoreproc: cat\n');
  const bulk = {};
  const mbox = openSync(`${home}/bulk.mbox`, 'w');
  for (let number = 1; number <= 5000 * scale; number++) {
    const message = envelope(number) + inboxBody(number, bulk);
    writeFileSync(`${home}/Mail/bulk/${number}`, message);
    writeSync(mbox, `From s${number}@example.org Mon Mar  2 10:00:00 2026\n${message}\n`);
  }
  closeSync(mbox);
  const attachment = () => {
    const bytes = randomBytes(57 * 17544);
    return [bytes, base64(bytes)];
  };
  const block = prose(150_000);
  const text = [block, quotedPrintable(block)];
  const head = `${envelope(1)}Content-Type: multipart/mixed; boundary="b"\n\n--b\n${attachmentHead('big.pdf')}`;
  return {
    bulk,
    attachment: { '1.1.pdf': writeLarge(`${home}/Mail/big/1`, head, 200 * scale, attachment, '\n--b--\n') },
    text: {
      '2.txt': writeLarge(
        `${home}/Mail/big/2`,
        envelope(2) + textPart('plain', ''),
        50 * scale,
        () => text,
        '',
      ),
    },
  };
}

/** A Maildir++ of `count` small messages, a thousand to a folder. */
export function writeTree(directory, count) {
  for (let number = 0; number < count; number++) {
    const folder = `${directory}/.${Math.floor(number / 1000)}/cur`;
    if (number % 1000 === 0) mkdirSync(folder, { recursive: true });
    writeFileSync(`${folder}/${1_700_000_000 + number}.M1P1.host:2,S`, `${envelope(number)}\nHello.\n`);
  }
}

/** An mbox of `count` different files that all have the same name and the same size. */
export function writeNamesakes(path, count) {
  const message = (_, number) =>
    `From a@example.org Mon Mar  2 10:00:00 2026\nSubject: ${number}\n${attachmentHead('scan.pdf')}${base64(randomBytes(500))}\n`;
  writeFileSync(path, Array.from({ length: count }, message).join(''));
}

function writeLarge(path, head, blocks, nextBlock, tail) {
  const hash = createHash('sha256');
  const fd = openSync(path, 'w');
  writeSync(fd, head);
  for (let index = 0; index < blocks; index++) {
    const [content, encoded] = nextBlock();
    hash.update(content);
    writeSync(fd, encoded);
  }
  writeSync(fd, tail);
  closeSync(fd);
  return hash.digest('hex');
}

/** 35% plain text, 45% text with an HTML alternative, and 20% that plus attachments of 5 to 400 kB. */
function inboxBody(number, digests) {
  const expect = (name, content) =>
    (digests[`${number}${name}`] = createHash('sha256').update(content).digest('hex'));
  const kind = between(0, 99);
  const body = prose(between(60, 600));
  const html = `<html><body><p>${body.replaceAll('\n', '</p>\n<p style="margin:0">')}</p></body></html>\n`;
  expect(kind < 35 ? '.txt' : kind < 80 ? '.1.txt' : '.1.1.txt', kind < 35 ? body : html);
  if (kind < 35) return textPart('plain', body);
  const both = multipart('alternative', [textPart('plain', body), textPart('html', html)]);
  if (kind < 80) return both;
  const files = Array.from({ length: between(1, 2) }, (_, index) => {
    const bytes = randomBytes(between(5000, 400_000));
    expect(`.${index + 2}.pdf`, bytes);
    return attachmentHead(`doc-${number}-${index}.pdf`) + base64(bytes);
  });
  return multipart('mixed', [both, ...files]);
}

function envelope(number) {
  const hops = [1, 2, 3, 4, 5].map(
    (hop) =>
      `Received: from mx${hop}.example.org (mx${hop}.example.org [192.0.2.${hop}])\n` +
      `\tby mail.example.org with ESMTPS id ${randomBytes(8).toString('hex')};\n\tMon, 2 Mar 2026 10:00:00 +0000\n`,
  );
  return (
    `${hops.join('')}From: Sender ${number} <s${number}@example.org>\nTo: reader@example.org\n` +
    `Date: Mon, 2 Mar 2026 10:00:00 +0000\nSubject: =?utf-8?q?caf=C3=A9_${number}?=\n` +
    `Message-ID: <${number}@example.org>\nMIME-Version: 1.0\n`
  );
}

function multipart(subtype, parts) {
  const boundary = `=_${randomBytes(8).toString('hex')}`;
  const body = parts.map((part) => `--${boundary}\n${part}\n`).join('');
  return `Content-Type: multipart/${subtype}; boundary="${boundary}"\n\n${body}--${boundary}--\n`;
}

function textPart(subtype, body) {
  return `Content-Type: text/${subtype}; charset=utf-8\nContent-Transfer-Encoding: quoted-printable\n\n${quotedPrintable(body)}`;
}

function attachmentHead(name) {
  return `Content-Type: application/pdf; name="${name}"\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n`;
}

function prose(words) {
  const line = () => `${Array.from(randomBytes(12), (byte) => WORDS[byte % WORDS.length]).join(' ')}\n`;
  return Array.from({ length: Math.floor(words / 12) }, line).join('');
}

function base64(bytes) {
  return bytes.toString('base64').replace(/.{1,76}/g, '$&\n');
}

function quotedPrintable(text) {
  return Buffer.from(text)
    .toString('latin1')
    .replace(/[=\x80-\xff]/g, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase()}`)
    .replace(/(?=.{77}).{73,75}(?<!=|=.)/g, '$&=\n');
}
