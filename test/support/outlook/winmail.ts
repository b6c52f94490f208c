// winmail.dat, as [MS-OXTNEF] has it.
import { numbers } from '../numbers';
import { compoundFile } from './compound';
import { encode, guidOf, isFixed } from './items';

const attribute = (level, id, data) =>
  Buffer.concat([
    numbers('144', level, id, data.length),
    data,
    numbers(
      '2',
      data.reduce((a, b) => a + b, 0),
    ),
  ]);

function property(id, [type, bytes], name = []) {
  const values = [bytes]
    .flat()
    .flatMap((each) => [numbers('4', each.length), each, Buffer.alloc(-each.length & 3)]);
  return Buffer.concat([
    numbers('22', type, id),
    ...name,
    ...(isFixed(type) ? [bytes] : [numbers('4', values.length / 3), ...values]),
  ]);
}

function list({ properties = {}, named = [], item, object }) {
  const inner = item ? [guidOf(0x20307), winmail(item)] : object && [guidOf(0xb), compoundFile(object)];
  const all = [
    ...Object.entries(properties).map(([id, value]) => property(Number(id), encode(value))),
    ...named.map(([set, id, value], index) =>
      property(0x8000 + index, encode(value), [guidOf(set), numbers('44', 0, id)]),
    ),
    ...(inner ? [property(0x3701, [0x0d, Buffer.concat(inner)])] : []),
  ];
  return Buffer.concat([numbers('4', all.length), ...all]);
}

export function winmail(item) {
  const { recipients = [], attachments = [], codePage } = item;
  const table = [numbers('4', recipients.length), ...recipients.map((properties) => list({ properties }))];
  return Buffer.concat([
    Buffer.from('789f3e220100', 'hex'),
    ...(codePage ? [attribute(1, 0x69007, numbers('44', codePage, 0))] : []),
    ...(recipients.length > 0 ? [attribute(1, 0x69004, Buffer.concat(table))] : []),
    attribute(1, 0x69003, list(item)),
    ...attachments.flatMap((each) => [
      attribute(2, 0x69002, Buffer.alloc(14)),
      attribute(2, 0x69005, list(each)),
    ]),
  ]);
}
