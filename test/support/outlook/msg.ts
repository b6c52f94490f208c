// .msg files, as [MS-OXMSG] has them.
import { numbers } from '../numbers';
import { compoundFile } from './compound';
import { NameMap, isFixed, rows } from './items';

const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, '0');

export function msg(top, sectorSize = undefined) {
  const names = new NameMap();
  const holder = (properties, header) => {
    const streams = {};
    const entries = rows(properties).map(([id, type, bytes]) => {
      const name = `__substg1.0_${hex(id, 4)}${hex(type, 4)}`;
      if (Array.isArray(bytes)) {
        streams[name] = Buffer.concat(bytes.map((each) => numbers(type === 0x1102 ? '8' : '4', each.length)));
        bytes.forEach((each, index) => (streams[`${name}-${hex(index, 8)}`] = each));
      } else if (!isFixed(type)) streams[name] = bytes;
      const terminator = { 0x1e: 1, 0x1f: 2 }[type] ?? 0;
      return Buffer.concat(
        [
          numbers('224', type, id, 6),
          isFixed(type) ? bytes : numbers('4', streams[name].length + terminator),
        ],
        16,
      );
    });
    return { '__properties_version1.0': Buffer.concat([header, ...entries]), ...streams };
  };
  const numbered = (kind, storages) =>
    Object.fromEntries(storages.map((each, index) => [`__${kind}_version1.0_#${hex(index, 8)}`, each]));
  const attachment = (each) => ({
    ...holder(names.propertiesOf(each), Buffer.alloc(8)),
    ...((each.item ?? each.object) && { '__substg1.0_3701000D': each.object ?? itemOf(each.item, 24) }),
  });
  const itemOf = (item, headerSize) => {
    const { recipients = [], attachments = [] } = item;
    const counts = numbers(
      '84444',
      0,
      recipients.length,
      attachments.length,
      recipients.length,
      attachments.length,
    );
    return {
      ...holder(names.propertiesOf(item), Buffer.concat([counts], headerSize)),
      ...numbered(
        'recip',
        recipients.map((each) => holder(each, Buffer.alloc(8))),
      ),
      ...numbered('attach', attachments.map(attachment)),
    };
  };
  const root = itemOf(top, 32);
  root['__nameid_version1.0'] = {
    '__substg1.0_00020102': names.guids,
    '__substg1.0_00030102': names.entries,
  };
  return compoundFile(root, sectorSize);
}
