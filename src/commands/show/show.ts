import { ExternalBodies } from '../../external/external-bodies';
import type { Folder } from '../../mh/folder';
import type { MailStore } from '../../mh/mail-store';
import { firstBranch, selectParts } from '../../mime/selection/selection';
import type { Message } from '../../sources/message';
import { criteriaOf } from '../criteria';
import type { Headway } from '../headway';
import type { Operands, ShowOptions } from '../options';
import { tryToRecord, visitMessages } from '../visit';
import { Captions } from './captions';
import { Display, type Stage } from './display';
import { Headers } from './headers';
import { Launcher } from './launcher';
import { Screen } from './screen';
import { Viewers } from './viewers';

/** `mh show`: displays messages, and takes them out of the Unseen-Sequence. */
export async function show(store: MailStore, operands: Operands, options: ShowOptions): Promise<void> {
  const { profile } = store;
  const criteria = criteriaOf(options);
  const screen = new Screen(profile);
  const stage: Stage = {
    profile,
    options,
    screen,
    captions: new Captions(store, options, screen),
    headers: new Headers(store, options.form, screen),
    viewers: new Viewers(profile, screen),
    launcher: new Launcher(profile, options, screen),
    external: new ExternalBodies(profile, options, () => screen.release()),
  };
  // Piped output from an MH folder stays nmh's.
  const opensEnvelopes = ({ mailbox }: Message): boolean => screen.isTerminal || !mailbox.folder;
  const seen = new Map<Folder, number[]>();
  let headway: Headway;
  try {
    headway = await visitMessages(
      store,
      operands,
      { ...options, opensEnvelopes },
      {
        records: 'everything',
        startMailbox: ({ folder }) => folder && seen.set(folder, []),
        async visit(open) {
          const { root, message } = open;
          if (message.mailbox.folder) seen.get(message.mailbox.folder)?.push(message.number ?? 0);
          // As in nmh, -type skips a message of one part altogether, header and all.
          if (root.children.length === 0 && selectParts(root, criteria, firstBranch).length === 0) return;
          stage.captions.announceMessage(message);
          await open.tryPart(root, () => stage.headers.show(message, root));
          await new Display(stage, open, criteria).show(root);
        },
      },
    );
  } finally {
    await screen.finishPage(() => {
      for (const [folder, numbers] of seen) tryToRecord(() => folder.sequences().markSeen(numbers));
    });
  }
  headway.sumUp();
}
