import { procCommand } from '../../format/command';
import { parseForm } from '../../format/mhl/form';
import { type MhlMessage, type MhlServices, createRenderer } from '../../format/mhl/mhl';
import type { FormFile } from '../../mh/forms';
import type { UserSettings } from '../../mh/user-settings';
import { forEachShownField } from '../../mime/header/shown-fields';
import { type Part, mediaType, valueAsText } from '../../mime/part';
import { textChunks } from '../../mime/part-content';
import type { StoredMessage } from '../../sources/stored-message';
import { Failure, causeOf } from '../../system/errors';
import { once } from '../../system/memo';
import { basename, dirname } from '../../system/platform/paths';
import { TemporaryDirectory } from '../../terminal/program-files';
import { requireSuccess, run, runSync } from '../../terminal/programs';
import { harmlessHeader } from '../../text/harmless';
import type { ShowOptions } from '../options';
import type { Screen } from '../screen';
import { foreignCharset } from './viewers';

const MAX_PLAIN_MESSAGE = 1 << 20;

/** Displays message headers: through the built-in mhl, or the user's own `mhlproc`. */
export class Headers {
  private readonly services: MhlServices;
  private readonly file: FormFile;
  private readonly form: () => (message: MhlMessage) => string;
  private readonly enclosedForm: () => (message: MhlMessage) => string;
  private readonly plainMessageForm: () => (message: MhlMessage) => string;
  private readonly mhlproc: string | undefined;
  private readonly formName: string;

  constructor(
    private readonly settings: UserSettings,
    { form: formName, fmtproc, charset, isLetter }: ShowOptions & { isLetter?: boolean },
    private readonly screen: Screen,
  ) {
    const { profile } = settings;
    const parse = (name: string): ((message: MhlMessage) => string) => {
      const file = settings.form(name);
      return createRenderer(parseForm(file.text, file.name), this.services);
    };
    // Today's mail has screenfuls of trace and signature fields, which only an MH user expects to see.
    const isBrief = isLetter || (screen.isTerminal && !profile.exists);
    const fallback = isBrief ? 'mhl.brief' : 'mhl.headers';
    this.formName = formName ?? fallback;
    this.file = settings.form(this.formName);
    this.form = once(() => parse(this.formName));
    this.enclosedForm = this.formName === 'mhl.null' ? once(() => parse(fallback)) : this.form;
    this.plainMessageForm = once(() => parse('mhl.format'));
    this.mhlproc = profile.get('mhlproc');
    this.services = {
      ...settings.formatServices(
        { guard: screen.isTerminal ? harmlessHeader : screen.guard, isTerminal: screen.isTerminal },
        charset,
      ),
      width: screen.columns,
      palette: screen.palette,
      filter: (body, args) => filtered(fmtproc ?? profile.get('formatproc'), body, args),
    };
    if (!this.mhlproc) this.form();
  }

  async show(origin: StoredMessage, message: Part): Promise<void> {
    if (this.formName === 'mhl.null') return;
    if (this.mhlproc) return this.runMhlproc(this.mhlproc, origin, message);
    this.screen.write(this.textOf(origin.label, message));
  }

  /** As the built-in mhl lays it out. */
  textOf(name: string, message: Part): string {
    return this.form()({ name, forEachField: fieldsOf(message) });
  }

  /** The user's own program for a forwarded message. As under nmh's show, it gets only plain ones. */
  showprocFor(message: Part): string | undefined {
    const showproc = this.settings.profile.get('showproc');
    // mhl is built in, and mhshow would only come back here.
    return showproc && !/(^|\/)(mhl|mhshow|mh show)(\s|$)/.test(showproc) && isPlain(message)
      ? showproc
      : undefined;
  }

  /** Shows the header of a forwarded message. As in nmh's show, mhl.format lays out a plain one whole. */
  showEnclosed(name: string, message: Part): { includesBody: boolean } {
    const includesBody =
      this.formName !== 'mhl.brief' && this.settings.profile.dialect.formatsForwardedMail && isPlain(message);
    const body = includesBody ? [...textChunks(message)].join('').replaceAll('\r\n', '\n') : undefined;
    const form = includesBody ? this.plainMessageForm() : this.enclosedForm();
    this.screen.write(form({ name, forEachField: fieldsOf(message), body }));
    return { includesBody };
  }

  private async runMhlproc(mhlproc: string, message: StoredMessage, root: Part): Promise<void> {
    const temporary = new TemporaryDirectory();
    try {
      const form = this.file.path ?? (await temporary.write(this.formName, [Buffer.from(this.file.text)]));
      let fields = '';
      fieldsOf(root)((name, value) => (fields += `${name}:${value}\n`));
      const header = this.services.guard(fields);
      const isUsableAsItIs = message.mailbox.folder && !this.screen.isTerminal;
      const path = isUsableAsItIs
        ? message.path
        : await temporary.write(String(message.number ?? 'message'), [Buffer.from(`${header}\n`)]);
      const command = procCommand(mhlproc, ['-form', form, '-nobody', basename(path), '-nomoreproc']);
      await run(command, {
        cwd: dirname(path),
        stdio: ['ignore', await this.screen.outputForChild(), 'inherit'],
      });
    } finally {
      temporary.remove();
    }
  }
}

/** Passes the fields of a message as text. Most headers are ASCII, and need no decoding. */
function fieldsOf(message: Part): MhlMessage['forEachField'] {
  const { header } = message;
  if (Buffer.byteLength(header.text) === header.text.length && !header.text.includes('\x1b'))
    return (visit) => forEachShownField(message, visit);
  return (visit) => forEachShownField(message, (name, value) => visit(name, valueAsText(message, value)));
}

function isPlain(message: Part): boolean {
  return (
    mediaType(message) === 'text/plain' &&
    ['7bit', '8bit', 'binary'].includes(message.encoding) &&
    !foreignCharset(message) &&
    !message.parameters.has('format') &&
    message.children.length === 0 &&
    message.end - message.start <= MAX_PLAIN_MESSAGE
  );
}

function filtered(formatproc: string | undefined, body: string, args: string[]): string {
  if (!formatproc) return body;
  const command = procCommand(formatproc, args);
  const result = runSync(command, {
    input: body,
    maxBuffer: Infinity,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  if (result.error && result.status === null)
    throw new Failure(`unable to run ${formatproc}: ${causeOf(result.error)}`);
  requireSuccess(command, result);
  return result.stdout.toString();
}
