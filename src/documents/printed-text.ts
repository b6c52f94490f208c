// -documents: the text of a file, as show, list and the library give it out.
import type { OpenMessage } from '../message/open-message';
import type { Part } from '../mime/part';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS } from '../system/documents/document-text';
import { OPTIONAL_BREAK } from '../text/patterns';
import { textsOfFile } from './file-texts';

/** Null for a file that has none that can be read. Each file inside follows under its name. What is missing is warned of. */
export async function printedTextOf(open: OpenMessage, part: Part): Promise<string | null> {
  let text = null as string | null;
  let lastPath = '';
  for await (const { path, pieces, fault, isListed } of textsOfFile(part, open.documents)) {
    const name = path.join('/');
    if (fault) open.warn(part, `warning: text is missing, since ${name ? `${name} in it` : 'it'} ${fault}`);
    if (name && name !== lastPath && (pieces ?? isListed)) text = `${text ? `${text}\n` : ''}[ ${name} ]\n`;
    lastPath = name;
    if (pieces) text ??= '';
    for (const piece of pieces?.() ?? []) {
      text += piece.replaceAll(OPTIONAL_BREAK, '');
      if ((text?.length ?? 0) <= DOCUMENT_LIMITS.characters) continue;
      open.warn(part, `warning: text is missing, since it ${DOCUMENT_FAULTS.tooLarge}`);
      return text;
    }
  }
  return text;
}
