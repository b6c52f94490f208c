// In a Maildir, each small letter in a message's name stands for a keyword in the file dovecot-keywords.
import { keywordsInDovecotFile, keywordsInMaildirName } from '../filing/marks';
import { type Layout, SIDE_FILE } from './layout';
import { type SideFiles, perDirectory } from './side-files';

const KEYWORD_FILE = 'dovecot-keywords';

export function dovecotKeywords(sideFiles: SideFiles): Layout {
  const keywordsAbove = perDirectory(async (cur) => {
    const file = await cur.parent()?.find(KEYWORD_FILE, true);
    return file && sideFiles.read(file, (bytes) => keywordsInDovecotFile(bytes.toString()));
  });
  return async ({ name, directory }) => {
    if (name === KEYWORD_FILE) return SIDE_FILE;
    const keywords = await keywordsAbove(directory);
    return keywords && { facts: { keywords: keywordsInMaildirName(name, keywords) } };
  };
}
