// The line of `list -summary` in a pipe, as commands/list/summary.ts writes it.
import { SENDER_CELL, SUBJECT_CELL } from '../protocol';
import { addressEnd, addressStart, hasAddress, nameEnd, nameStart, readOneAddress } from './addresses';
import { output } from './buffer';
import { LF, SPACE, byteAt } from './bytes';
import { NOT_ORDINARY, appendCollapsed, appendFromEngine } from './cells';
import {
  isBodyText,
  isSignature,
  isSurelyFile,
  mayBeAttachedMessage,
  mayBeEnvelope,
  mayBeStub,
  mayHoldFiles,
  startsLikeEnvelope,
} from './containers';
import { appendDay, timeOf } from './dates';
import { decodeContent } from './decoders';
import { decodeField } from './encoded-words';
import { valueEnd, valueStart } from './header';
import { Kind, Part, partAt, partCount } from './part';
import { textMayWarn } from './warnings';

const NUMBER_WIDTH = 4;
const SENDER_WIDTH = 22;

enum Files {
  None,
  Some,
  /** The engine has to open the message to tell, or may warn of it. */
  Unknown,
}

/** Returns false if the engine has to write it. */
export function appendSummary(root: Part, number: u32): bool {
  const files = filesOfMessage();
  if (files == Files.Unknown) return false;
  const time = timeOf(root, false);
  if (isNaN(time)) return false;
  output.appendNumber(number, NUMBER_WIDTH);
  output.push(SPACE);
  appendDay(time, output);
  output.push(SPACE);
  // Without one From that names somebody, the engine needs all of the header.
  const from: usize = root.hasSeveralFroms || !hasAddress(root.from) ? 0 : root.from;
  if (!appendPlainSender(from) && !appendFromEngine(SENDER_CELL, from, root)) return false;
  output.appendAscii(files == Files.Some ? ' @ ' : '   ');
  if (!appendSubject(root)) return false;
  while (byteAt(output.end - 1) == SPACE) output.end--;
  output.push(LF);
  return true;
}

function filesOfMessage(): Files {
  let hasFile = false;
  let mayHaveFile = false;
  for (let index = 0; index < partCount; index++) {
    const part = partAt(index);
    if (!part.isText && mayBeEnvelope(part)) return Files.Unknown;
    if (part.isText && (!decodeContent(part, true) || textMayWarn(part) || startsLikeEnvelope(part)))
      return Files.Unknown;
    if (part.kind == Kind.Multipart) continue;
    if (isSignature(part)) {
      if (mayBeAttachedMessage(part)) mayHaveFile = true;
    } else if (isSurelyFile(part)) {
      hasFile = true;
    } else if (!isBodyText(part) || mayBeStub(part) || (part.isText && mayHoldFiles(part))) {
      mayHaveFile = true;
    }
  }
  if (hasFile) return Files.Some;
  return mayHaveFile ? Files.Unknown : Files.None;
}

/** The name, or else the address. Returns false, and appends nothing, if the field is not plain. */
function appendPlainSender(from: usize): bool {
  if (!from || !readOneAddress(from) || !decodeField(nameStart, nameEnd, false)) return false;
  const start = output.end;
  let columns = appendCollapsed();
  if (columns < 0) {
    output.end = start;
    return false;
  }
  if (columns == 0) {
    output.append(addressStart, addressEnd);
    columns = (addressEnd - addressStart) as i32;
  }
  output.appendBlanks(SENDER_WIDTH - columns);
  return true;
}

function appendSubject(root: Part): bool {
  const field = root.subject;
  if (!field) return true;
  if (decodeField(valueStart(field), valueEnd(field), false) && appendCollapsed() != NOT_ORDINARY)
    return true;
  return appendFromEngine(SUBJECT_CELL, field, root);
}
