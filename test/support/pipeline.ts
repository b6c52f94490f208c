// The pipeline without the commands, in this process. That is quick enough to ask it hundreds of questions.
import { MailStore } from '../../src/mh/mail-store';
import { loadProfile } from '../../src/mh/profile';
import { fieldText } from '../../src/mime/part';
import { DEFAULT_CHOICES } from '../../src/pipeline/choices';
import { readMessages } from '../../src/pipeline/pipeline';
import { selectInFolder } from '../../src/sources/mh-folder';
import { ReadContext } from '../../src/sources/read-context';
import { Home } from './home';
import { mbox } from './mail';

/** Reads paths below the home's working directory, or one +folder. A path may have message names after blanks. */
export async function read(home, sources, choices = {}, helpers = {}, describe = () => undefined) {
  Object.assign(process.env, { HOME: home.path, XDG_CACHE_HOME: '', MH_DOCUMENT_SECONDS: '3600' });
  const problems = [];
  const plan = { ...DEFAULT_CHOICES, prefer: [], now: Date.UTC(2025, 5, 15, 12), ...choices };
  const onProblem = ({ message }) => problems.push(message.replaceAll(`${home.out}/`, ''));
  const context = new ReadContext({ charset: plan.charset, onProblem });
  const [subjects, rows] = [[], []];
  for await (const open of readMessages(inputOf(home, [sources].flat(), context), plan, context, helpers)) {
    subjects.push(fieldText(open.root, 'subject'));
    rows.push(await describe(open));
  }
  return { subjects: subjects.join(' '), rows, problems, totals: context.totals };
}

function inputOf(home, sources, context) {
  if (sources[0].startsWith('+')) {
    const store = new MailStore(loadProfile());
    const folder = store.folder(sources[0]);
    return { top: folder.path, folders: [selectInFolder(store, folder, ['all'], context)] };
  }
  const requestOf = ([path, ...names]) => ({
    path: `${home.out}/${path}`,
    names,
    isOneOfMany: sources.length > 1,
  });
  return { paths: sources.map((source) => requestOf(source.split(' '))) };
}

/** Reads an mbox of these messages. */
export function readMbox(messages, ...rest) {
  return read(new Home().write('out/m.mbox', mbox(...messages)), 'm.mbox', ...rest);
}
