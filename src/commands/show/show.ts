import { ExternalBodies } from '../../external/external-bodies';
import type { OpenMessage, TreeOptions } from '../../message/open-message';
import type { Folder } from '../../mh/folder';
import type { MailStore } from '../../mh/mail-store';
import { descendants, mediaType } from '../../mime/part';
import { type Criteria, firstBranch, selectParts } from '../../mime/selection/select-parts';
import { counted } from '../../system/words';
import { inform } from '../../terminal/output';
import { STDOUT, isTerminal } from '../../terminal/terminal';
import { criteriaOf } from '../criteria';
import { fetchHost } from '../fetch-host';
import type { Operands, ShowOptions } from '../options';
import { Screen } from '../screen';
import { tryToRecord } from '../selection-recorder';
import { Visit } from '../visit';
import { Captions } from './captions';
import { Display, type ShowContext } from './display';
import { Headers } from './headers';
import { Launcher } from './launcher';
import { Viewers } from './viewers';

/** `mh show`: displays messages, and takes them out of the Unseen-Sequence. */
export async function show(store: MailStore, operands: Operands, options: ShowOptions): Promise<void> {
  const criteria = criteriaOf(options);
  const presenter =
    options.html || options.browser ? await asPage(options, criteria) : asText(store, options, criteria);
  const seen = new Map<Folder, number[]>();
  const visit = new Visit(store, operands, { ...options, ...presenter.treeOptions });
  try {
    await visit.each({
      records: 'everything',
      // mmh's captions depend on those before them, and an mhlproc is run for each message.
      worksInJobs:
        !isTerminal(STDOUT) &&
        !options.html &&
        !options.browser &&
        store.profile.dialect.hasCaptionForms &&
        !store.profile.get('mhlproc'),
      startMailbox: ({ folder }) => folder && seen.set(folder, seen.get(folder) ?? []),
      startMessage: ({ mailbox, number = 0 }) => mailbox.folder && seen.get(mailbox.folder)?.push(number),
      visit(open) {
        if (options.debug) describeParts(open);
        return presenter.present(open);
      },
    });
  } finally {
    await presenter.finish(() => {
      for (const [folder, numbers] of seen)
        tryToRecord(() => folder.sequences().markSeen(numbers.sort((a, b) => a - b)));
    });
  }
  visit.progress.sumUp();
}

/** One of the two ways to show messages. */
interface Presenter {
  treeOptions: Partial<TreeOptions>;
  present(open: OpenMessage): Promise<void>;
  /** `record` is called before any wait for the reader. */
  finish(record: () => void): Promise<void>;
}

function asText(store: MailStore, options: ShowOptions, criteria: Criteria): Presenter {
  const { profile } = store;
  const screen = new Screen(profile, options);
  const context: ShowContext = {
    profile,
    options,
    screen,
    captions: new Captions(store, options, screen),
    headers: new Headers(store, options, screen),
    viewers: new Viewers(profile, screen),
    launcher: new Launcher(profile, options, screen),
    external: new ExternalBodies(
      profile,
      options,
      fetchHost(() => screen.release()),
    ),
  };
  return {
    // Piped output from an MH folder stays nmh's.
    treeOptions: { opensEnvelopes: ({ mailbox }) => screen.isTerminal || !mailbox.folder },
    async present(open) {
      const { root, message } = open;
      // As in nmh, -type skips a message of one part altogether, header and all.
      if (root.children.length === 0 && selectParts(root, criteria, firstBranch).length === 0) return;
      context.captions.announceMessage(message);
      await open.tryPart(root, () => context.headers.show(message, root));
      await new Display(context, open, criteria).show(root);
    },
    finish: (record) => screen.finishPage(record),
  };
}

async function asPage(options: ShowOptions, criteria: Criteria): Promise<Presenter> {
  const [{ PageWriter, citationOf }, { PageOutput }] = await Promise.all([
    import('../../render/page/page'),
    import('./browser'),
  ]);
  const writer = new PageWriter(criteria, options.prefer);
  const output = new PageOutput(options.browser);
  return {
    treeOptions: { deep: true },
    async present(open) {
      if (options.check) descendants(open.root).forEach((part) => open.verify(part));
      await output.add(open, (id) => writer.message(open.root, { id, label: citationOf(open.message) }));
    },
    finish(record) {
      record();
      return output.finish();
    },
  };
}

/** `-debug`: how each part was understood. */
function describeParts(open: OpenMessage): void {
  for (const part of descendants(open.root)) {
    const parameters = Array.from(part.parameters, ([name, value]) => `; ${name}="${value}"`).join('');
    inform(
      `message ${open.nameOf(part)}: ${mediaType(part)}${parameters}, ${part.encoding}, ${counted(part.end - part.start, 'byte')}`,
    );
  }
}
