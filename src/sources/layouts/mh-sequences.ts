// An MH folder that is read by its path keeps its flags in .mh_sequences.
import { flagsInSequenceFile } from '../filing/marks';
import { type Layout, SIDE_FILE } from './layout';
import { type SideFiles, perDirectory } from './side-files';

const SEQUENCE_FILE = '.mh_sequences';

export function mhSequences(sideFiles: SideFiles): Layout {
  const flagsIn = perDirectory(async (folder) => {
    const file = await folder.find(SEQUENCE_FILE, true);
    return file && sideFiles.read(file, (bytes) => flagsInSequenceFile(bytes.toString('latin1')));
  });
  return async ({ name, directory }) => {
    if (name === SEQUENCE_FILE) return SIDE_FILE;
    const flagsOf = await flagsIn(directory);
    return flagsOf && { facts: { flags: flagsOf(Number(name)) } };
  };
}
