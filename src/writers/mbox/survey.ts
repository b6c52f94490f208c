// Finds out which messages an mbox of an earlier run holds.
import { Scratch } from '../../mime/bytes/scratch';
import { ReadContext } from '../../sources/read-context';
import { readMbox } from '../../sources/readers/mbox';
import { openOnDisk } from '../../sources/streams/disk';
import { causeOf, rethrowIfInternal } from '../../system/errors';
import { identityOf, splitMessage } from '../message-identity';
import type { WriterHost } from '../writer';

/** Of a file that is damaged or no mbox, as much counts as can be read. At worst, a message is stored once more. */
export async function* identitiesIn(path: string, host: WriterHost): AsyncGenerator<string> {
  const { buffers } = host.files;
  const context = new ReadContext({ buffers, onProblem: () => undefined });
  try {
    const opened = await openOnDisk(path, context);
    try {
      for await (const { open } of readMbox(
        { content: opened.content, label: path, name: '', role: 'mail' },
        context,
      )) {
        const scratch = new Scratch(buffers);
        try {
          yield identityOf(splitMessage(open(scratch).range));
        } finally {
          scratch.close();
        }
      }
    } finally {
      await opened.close();
    }
  } catch (error) {
    rethrowIfInternal(error);
    host.warn(`-unique is unable to read all of ${host.shown(path)}: ${causeOf(error)}`);
  }
}
