// Who sent a message, and when.
import { clockOf } from '../../dates/dates';
import { parseDate } from '../../dates/parse-date';
import { decodedValue, type Part } from '../part';
import type { Person } from './address-types';
import { addressesIn, peopleIn } from './addresses';
import { fieldValue } from './header';

/** Either may be empty. */
export function senderOf(message: Part): Person {
  const from = addressesIn(message, 'from');
  const [{ name, address } = { name: '', address: '' }] = peopleIn(
    from.length > 0 ? from : addressesIn(message, 'sender'),
  );
  return { name: name.replace(/\s+/g, ' ').trim(), address };
}

/** The Date, or else the time of delivery that the header gives. */
export function timeOf(message: Part): number | undefined {
  return usableTime(message, fieldValue(message.header, 'date')) ?? deliveryTimeOf(message);
}

/** When the last server to handle it got it. */
export function deliveryTimeOf(message: Part): number | undefined {
  const { header } = message;
  return (
    usableTime(message, fieldValue(header, 'delivery-date')) ??
    usableTime(message, fieldValue(header, 'received')?.split(';').slice(1).at(-1))
  );
}

function usableTime(message: Part, text: string | undefined): number | undefined {
  const date = text === undefined ? undefined : parseDate(decodedValue(message, text));
  // A mailer with no date to give writes the start of 1970, or of 1601.
  return date && clockOf(date) > 86_400 ? clockOf(date) : undefined;
}
