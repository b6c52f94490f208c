import type { Part } from '../../mime/part';
import { withoutCr } from '../text/lines';
import { withoutQuotedHtml } from './html-tail';
import { replyAround, withoutQuotedText } from './plain-tail';

/** The text of a part, with a mark in place of the earlier mail that it quotes at its end. */
export function withoutQuotedMail(text: Iterable<string>, part: Part, isHtml: boolean): Iterable<string> {
  const reply = isHtml || part.subtype === 'plain' ? replyAround(part) : undefined;
  if (!reply) return text;
  const whole = [...withoutCr(text)].join('');
  return [isHtml ? withoutQuotedHtml(whole, reply) : withoutQuotedText(whole, reply)];
}
