// The notices that the licences of the bundled libraries ask for.
import { readFileSync, readdirSync } from 'node:fs';

/** Where the standard text of each licence can be had, and the words with which it starts. */
const LICENCE_TEXTS = {
  MIT: ['chalk/license', 'Permission is hereby'],
  ISC: ['picocolors/LICENSE', 'Permission to use'],
  'BSD-3-Clause': ['@zip.js/zip.js/LICENSE', 'Redistribution and use'],
  'Apache-2.0': ['detect-libc/LICENSE', 'Apache License'],
};
const INSIDE_WEBASSEMBLY = [['PDFium', 'BSD-3-Clause', 'The PDFium Authors']];

/** `inputs` are the files in node_modules that went into the build. */
export function licencesOf(inputs) {
  const packages = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set(packages)].sort().map((directory) => {
    const { name, version, license, author } = JSON.parse(readFileSync(`${directory}/package.json`, 'utf8'));
    const files = readdirSync(directory).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.map((file) => readFileSync(`${directory}/${file}`, 'utf8'));
    return [
      `${name} ${version} (${license})`,
      ...(texts.length > 0
        ? texts
        : [standardLicence(license, author?.name ?? author ?? `the authors of ${name}`)]),
    ];
  });
  for (const [name, licence, holder] of INSIDE_WEBASSEMBLY)
    notices.push([`${name} (${licence})`, standardLicence(licence, holder)]);
  return notices.map((notice) => notice.join('\n\n')).join('\n\n-----\n\n');
}

/** For a package that names its licence, but does not ship the text. */
function standardLicence(licence, holder) {
  if (!LICENCE_TEXTS[licence]) throw new Error(`the text of the licence ${licence} is missing`);
  const [file, start] = LICENCE_TEXTS[licence];
  const text = readFileSync(`node_modules/${file}`, 'utf8');
  return `Copyright (c) ${holder}\n\n${text.slice(text.indexOf(start))}`;
}
