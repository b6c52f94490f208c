// What a job can do for `mh store` ahead of a message's turn.
import type { OpenMessage } from '../../message/open-message';
import { descendants } from '../../mime/part';
import { criteriaOf } from '../../mime/selection/criteria';
import { narrowsParts } from '../../mime/selection/select-parts';
import { describeAbsence } from '../../mime/stubs';
import type { Task } from '../../pipeline/plan';
import { formsAskedFor } from '../../writers/writers';
import type { StoreOptions } from '../options';

/** Undefined unless each message is stored whole and as it is, by one writer that can have it prepared. */
export async function preparingTask(options: StoreOptions): Promise<Task | undefined> {
  const [form, ...others] = formsAskedFor(options);
  const isWhole = options.detach === undefined && !options.attachments && !narrowsParts(criteriaOf(options));
  const prepare = isWhole && others.length === 0 ? await form?.loadPreparer?.() : undefined;
  if (!prepare) return undefined;
  const work = (open: OpenMessage): unknown => {
    warnOfAbsences(open);
    return prepare(open);
  };
  return { work, isQuickerInBatches: true };
}

export function warnOfAbsences(open: OpenMessage): void {
  for (const each of descendants(open.root)) {
    const absence = describeAbsence(each);
    if (absence) open.warn(each, `warning: ${absence}`);
  }
}
