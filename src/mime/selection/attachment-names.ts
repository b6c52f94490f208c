import { baseName, fitName, safeName } from '../../system/files/file-names';
import { type Part, fileNameOf, isForwarded } from '../part';

/** The name that `-attachments` gives a part, if the sender gave it one. */
export function attachmentName(part: Part): string | undefined {
  const name = safeName(fileNameOf(part) ?? '');
  return name && isForwarded(part) && !/\.eml$/i.test(name) ? fitName(`${name}.eml`) : name || undefined;
}

/** The name that `-auto` gives a part, unless the manuals refuse it. */
export function automaticName(part: Part): string | undefined {
  const name = fileNameOf(part) ?? '';
  return /^[.|!]|%/.test(baseName(name)) ? undefined : safeName(name) || undefined;
}
