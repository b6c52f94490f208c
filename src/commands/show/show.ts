import { ExternalBodies } from '../../external/external-bodies';
import { flagsOf } from '../../message/filing';
import type { OpenMessage } from '../../message/open-message';
import type { MailStore } from '../../mh/mail-store';
import { UserSettings } from '../../mh/user-settings';
import { descendants, mediaType } from '../../mime/part';
import type { Criteria } from '../../mime/selection/select-parts';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { counted } from '../../system/words';
import { inform, printResult } from '../../terminal/output';
import { checkedCriteriaOf } from '../criteria';
import { fetchHost } from '../fetch-host';
import type { Operands, ShowOptions } from '../options';
import { Screen } from '../screen';
import { Visit, type VisitOptions } from '../visit';
import type { Visitor } from '../visitor';
import type { ShowContext } from './display';
import { FormCaptions } from './form-captions';
import { Headers } from './headers';
import { Launcher } from './launcher';
import { LetterCaptions } from './letter-captions';
import { canShowInJobs, showMessage, showTask } from './show-text';
import { Viewers } from './viewers';

/** `mh show`: displays messages, and takes them out of the Unseen-Sequence. */
export async function show(store: MailStore, operands: Operands, options: ShowOptions): Promise<void> {
  if (options.documents && (options.html || options.browser))
    throw new Failure(
      `-documents shows text, so it cannot be used with -${options.html ? 'html' : 'browser'}`,
    );
  const criteria = checkedCriteriaOf(options);
  const presenter =
    options.html || options.browser
      ? await asPage(options, criteria)
      : asText(store, operands, options, criteria);
  const visit = new Visit(store, operands, { ...options, ...presenter.visitOptions });
  try {
    await visit.each({
      records: 'everything',
      task: presenter.task,
      visit(open) {
        if (options.debug) describeParts(open);
        return presenter.present(open);
      },
    });
  } finally {
    await presenter.finish(() => visit.folders?.markSeen());
  }
  visit.progress.sumUp();
}

/** One of the two ways to show messages. */
interface Presenter {
  visitOptions: Partial<VisitOptions>;
  present(open: OpenMessage): Promise<void>;
  task?: Visitor<string | Uint8Array | undefined>['task'];
  /** `record` is called before any wait for the reader. */
  finish(record: () => void): Promise<void>;
}

function asText(store: MailStore, { paths }: Operands, options: ShowOptions, criteria: Criteria): Presenter {
  const { profile } = store;
  const settings = UserSettings.of(store);
  const screen = new Screen(profile, options);
  const captions = new FormCaptions(settings, options, screen);
  const isLetter =
    screen.isTerminal && paths.length > 0 && (options.markform ?? options.headerform) === undefined;
  const context: ShowContext = {
    profile,
    options,
    screen,
    captions: isLetter ? new LetterCaptions(screen, options) : captions,
    headers: new Headers(settings, { ...options, isLetter }, screen),
    viewers: new Viewers(profile, screen),
    launcher: new Launcher(profile, options, screen),
    external: new ExternalBodies(
      profile,
      options,
      fetchHost(() => screen.release()),
    ),
  };
  const ahead = once(() => showTask(settings, options, captions.hasDescribed));
  const task: Presenter['task'] = {
    orders: () => ({ name: 'show', options, settings: settings.data(), hasDescribed: captions.hasDescribed }),
    work: (open) => ahead().work(open),
    kernelLayout: () => ahead().kernelLayout?.(),
    take: printResult,
  };
  return {
    // Piped output from an MH folder stays nmh's.
    visitOptions: {
      opensEnvelopes: screen.isTerminal || options.documents ? 'everywhere' : 'outside MH folders',
    },
    present: (open) => showMessage(context, open, criteria),
    task: canShowInJobs(context) ? task : undefined,
    finish: (record) => screen.finishPage(record),
  };
}

async function asPage(options: ShowOptions, criteria: Criteria): Promise<Presenter> {
  const [{ PageWriter, citationOf }, { PageOutput }] = await Promise.all([
    import('../../render/page/page'),
    import('./browser'),
  ]);
  const writer = new PageWriter(criteria, options);
  const output = new PageOutput(options.browser);
  return {
    visitOptions: { deep: true },
    async present(open) {
      if (options.check) descendants(open.root).forEach((part) => open.verify(part));
      await output.add(open, (id) =>
        writer.message(open.root, { id, label: citationOf(open.message), flags: flagsOf(open) }),
      );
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
