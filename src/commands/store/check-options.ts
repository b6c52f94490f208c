// Refuses the switches of store that cannot be used together.
import { Failure } from '../../system/errors';
import type { NamedForm } from '../../writers/writers';
import type { StoreOptions } from '../options';
import { checkTemplate } from './template';

export function checkOptions(options: StoreOptions, forms: NamedForm[]): void {
  const { json, csv, outfile, directory, as, detach } = options;
  const printers = [json && '-json', csv && '-csv', outfile === '-' && '"-outfile -"'].filter(Boolean);
  if (printers.length > 1) throw new Failure(`${printers[0]} and ${printers[1]} both need standard output`);
  checkForms(options, forms);
  if (options.split !== undefined && outfile === '-')
    throw new Failure('-split writes several files, so it cannot write to standard output');
  if (detach !== undefined && (forms.length === 0 || !forms.every((form) => form.keepsBytes)))
    throw new Failure(
      '-detach takes files out of a copy of the mail, so it needs -mbox, -maildir, -thunderbird or -eml, and no other form',
    );
  if (detach !== undefined) checkTemplate('detach', detach);
  if (outfile !== undefined && (directory ?? (detach === undefined ? as : undefined)) !== undefined)
    throw new Failure(
      `-outfile names one file, so it cannot be used with ${directory === undefined ? '-as' : '-directory'}`,
    );
  if (directory !== undefined) checkTemplate('directory', directory);
  if (as !== undefined) checkTemplate('as', as);
}

function checkForms(options: StoreOptions, forms: NamedForm[]): void {
  const [form, second] = [
    ...forms.filter((each) => each.isMailbox),
    ...forms.filter((each) => !each.isMailbox),
  ];
  if (!form) return;
  const other = second?.name ?? (options.attachments ? 'attachments' : undefined);
  if (form.isMailbox && (other !== undefined || (options.as !== undefined && options.detach === undefined)))
    throw new Failure(`-${form.name} writes whole mailboxes, so it cannot be used with -${other ?? 'as'}`);
  if (options.outfile === undefined) return;
  if (form.outfileRefusal) throw new Failure(form.outfileRefusal);
  if (other && (second ?? !form.bundlesFiles) && !forms.every((each) => each.sharesOutfile))
    throw new Failure(`-outfile names one file, so it cannot take both -${form.name} and -${other}`);
}
