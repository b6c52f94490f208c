import { procCommand } from '../format/command';
import type { Profile } from '../mh/profile';
import { peek } from '../mime/bytes/source';
import type { Part } from '../mime/part';
import { Failure } from '../system/errors';
import { findProgram } from '../system/files/files';
import { type Access, type FetchHost, safeParameter } from './access';

/** One plain address: no list, and none of the `|program` or `/file` forms that mailers deliver to. */
const ADDRESS = /^\w[\w.+=-]*(@\w[\w.-]*)?$/;
const MAX_REQUEST = 8192;

/** Mails the reference's phantom body to a server, which answers with the content. */
export function mailServerAccess(reference: Part, profile: Profile, host: FetchHost): Access {
  const server = safeParameter(reference, 'server');
  if (!ADDRESS.test(server))
    throw new Failure(`the reference's server "${server}" is not one plain mail address`);
  const subject = (reference.parameters.get('subject') ?? '')
    .replace(/[\0- \x7f-\x9f]+/g, ' ')
    .replace(/^[ -]+/, '')
    .slice(0, 900);
  const request = requestOf(reference);
  if (request.length > MAX_REQUEST)
    throw new Failure(`the request to ${server} is longer than ${MAX_REQUEST} bytes`);
  const body = Buffer.from(`${request.trimEnd()}\n`, 'latin1');
  return {
    consentFor: `send mail to ${server} with the subject "${subject}" and the text ${JSON.stringify(request.trim())}`,
    async retrieve() {
      const mailproc = profile.get('mailproc');
      if (mailproc) {
        await host.feed(procCommand(mailproc, subject ? [server, '-subject', subject] : [server]), [body]);
      } else {
        const header = `To: ${server}\n${subject && `Subject: ${subject}\n`}\n`;
        await host.feed(procCommand(sendmail(profile), ['-oi', server]), [Buffer.from(header), body]);
      }
      return undefined;
    },
  };
}

/** The text after the phantom header, one character per byte. */
export function requestOf(reference: Part): string {
  return peek(reference, reference.referent?.start ?? reference.end, MAX_REQUEST + 1).replaceAll(
    '\r\n',
    '\n',
  );
}

function sendmail(profile: Profile): string {
  const program = profile.get('sendmail') ?? findProgram('sendmail', ['/usr/sbin', '/usr/lib']);
  if (!program) throw new Failure('there is no sendmail; name a mailer in the profile entry mailproc');
  return program;
}
