import { encodeText } from '../mime/header/encoding';
import { headerFrom } from '../mime/header/header';
import { type Embedded, type Part, createPart } from '../mime/part';
import { ABSENCE_FIELD } from '../mime/stubs';
import { typeOfName } from '../system/files/file-types';

/** Makes embedded content a subpart of `parent`, like any other. */
export function addEmbedded(parent: Part, embedded: Embedded): Part {
  const { content, name, charset, contentId } = embedded;
  parent.context.budget.spend(parent.depth + 1);
  const stated = embedded.type && !/^multipart/i.test(embedded.type) ? embedded.type : undefined;
  const type = stated ?? typeOfName(name ?? '') ?? 'application/octet-stream';
  const fields = [{ name: 'Content-Type', value: type }];
  if (contentId) fields.push({ name: 'Content-ID', value: `<${Buffer.from(contentId).toString('latin1')}>` });
  if (embedded.absence)
    fields.push({ name: ABSENCE_FIELD, value: encodeText(embedded.absence).replaceAll('\r', '') });
  const part = createPart(headerFrom(fields, content.start, true), content, parent.context, parent);
  if (charset) part.parameters.set('charset', charset);
  if (name !== undefined) {
    part.disposition = {
      value: 'attachment',
      parameters: new Map(name ? [['filename', name]] : []),
      comments: [],
    };
  }
  part.encoding = embedded.encoding ?? 'binary';
  part.damage = embedded.damage;
  parent.children.push(part);
  return part;
}
