// One message as text: on the screen in its turn, or as a string from a job.
import type { OpenMessage } from '../../message/open-message';
import type { UserSettings } from '../../mh/user-settings';
import { isTextual } from '../../mime/part';
import { criteriaOf } from '../../mime/selection/criteria';
import { type Criteria, firstBranch, selectParts } from '../../mime/selection/select-parts';
import type { Task } from '../../pipeline/plan';
import { Failure } from '../../system/errors';
import type { ShowOptions } from '../options';
import { Screen } from '../screen';
import { Display, type ShowContext } from './display';
import { FormCaptions } from './form-captions';
import { Headers } from './headers';
import { kernelLayoutOf } from './kernel-layout';
import { Viewers } from './viewers';

export async function showMessage(
  context: ShowContext,
  open: OpenMessage,
  criteria: Criteria,
): Promise<void> {
  const { root, message } = open;
  // As in nmh, -type skips a message of one part altogether, header and all.
  if (root.children.length === 0 && selectParts(root, criteria, firstBranch).length === 0) return;
  context.captions.announceMessage(message);
  await open.tryPart(root, () => context.headers.show(message, root));
  await new Display(context, open, criteria).show(root);
}

/** Whether the text of a message depends on nothing but that message, with these settings. */
export function canShowInJobs({ profile, options, screen }: ShowContext): boolean {
  const runsPrograms = profile.get('mhlproc') ?? options.fmtproc ?? profile.get('formatproc');
  // mmh's captions depend on those before them.
  return !screen.isTerminal && !options.debug && !runsPrograms && profile.dialect.hasCaptionForms;
}

/** A job has no programs to run and nothing to fetch with. `hasDescribed` is as in the run's own captions. */
export function showTask(settings: UserSettings, options: ShowOptions, hasDescribed: boolean): Task<string> {
  const { profile } = settings;
  const criteria = criteriaOf(options);
  const screen = new TextScreen(profile, options);
  const viewers = new Viewers(profile, screen);
  const captions = new FormCaptions(settings, options, screen);
  const context: ShowContext = {
    profile,
    options,
    screen,
    captions,
    headers: new Headers(settings, options, screen),
    viewers: {
      configured: (part) => viewers.configured(part),
      // Finding one may take a test from mailcap, which is a program too.
      fallback: (part) => (isTextual(part) ? undefined : leaveToMainThread()),
      forProgram: leaveToMainThread,
    },
    launcher: { launch: leaveToMainThread },
    external: { fetch: leaveToMainThread },
  };
  const capture = (write: () => void): string => {
    screen.text = '';
    write();
    return screen.text;
  };
  const work = async (open: OpenMessage): Promise<string> => {
    screen.text = '';
    captions.hasDescribed = hasDescribed;
    await showMessage(context, open, criteria);
    // The first description of a run differs from the others, and only the main thread knows which that is.
    return captions.hasDescribed === hasDescribed ? screen.text : leaveToMainThread();
  };
  return { work, kernelLayout: () => kernelLayoutOf(settings, context, capture) };
}

function leaveToMainThread(): never {
  throw new Failure('only the main thread can show it');
}

/** Keeps what would go to standard output. */
class TextScreen extends Screen {
  text: string = '';

  override write(text: string): void {
    this.text += text;
  }

  override release(): Promise<void> {
    return Promise.resolve();
  }
}
