// Outlook for Mac exports each item as XML. This gives it the properties that the same item has in a .pst.
import type { Person } from '../mime/header/address-types';
import { describePerson } from '../mime/header/addresses';
import { type XmlElement, elementsCalled } from '../text/xml';
import { BuiltItem } from './mapi/built-item';
import { timeValue } from './mapi/fields';
import { type Item, PROPERTY, type PropertyName, type Value } from './mapi/item';
import { formatPerson } from './mapi/mail/item-header';
import { MEETING, TASK } from './mapi/organiser/event';
import { RECIPIENT } from './mapi/people';

type Property = number | PropertyName;
/** Gives the member of the archive that has this path. */
export type MemberFinder = (path: string) => Value | undefined;

/** How one kind of element is mapped. Its children are named without the "OPF" that they all start with. */
interface Mapping {
  messageClass: string;
  texts: Record<string, Property>;
  times: Record<string, Property>;
  more?(element: OlmElement, item: BuiltItem): void;
}

const contactField = (id: number): PropertyName => [0x62004, id];
const MAPPINGS: ReadonlyMap<string, Mapping> = new Map(
  Object.entries<Mapping>({
    email: {
      messageClass: 'IPM.Note',
      texts: { MessageCopySubject: PROPERTY.subject, MessageCopyDisplayTo: PROPERTY.displayTo },
      times: { MessageCopySentTime: PROPERTY.submitTime, MessageCopyReceivedTime: PROPERTY.deliveryTime },
      more: addMailFields,
    },
    appointment: {
      messageClass: 'IPM.Appointment',
      texts: {
        CalendarEventCopySummary: PROPERTY.subject,
        CalendarEventCopyLocation: MEETING.location,
        CalendarEventCopyOrganizer: PROPERTY.senderAddress,
      },
      times: {
        CalendarEventCopyStartTime: MEETING.start,
        CalendarEventCopyEndTime: MEETING.end,
        CalendarEventCopyModDate: PROPERTY.creationTime,
      },
      more: addEventFields,
    },
    contact: {
      messageClass: 'IPM.Contact',
      texts: {
        ContactCopyFirstName: 0x3a06,
        ContactCopyLastName: 0x3a11,
        ContactCopyNickName: 0x3a4f,
        ContactCopyBusinessCompany: 0x3a16,
        ContactCopyBusinessDepartment: 0x3a18,
        ContactCopyBusinessTitle: 0x3a17,
        ContactCopyBusinessOffice: 0x3a19,
        ContactCopyBusinessPhone: 0x3a08,
        ContactCopyBusinessPhone2: 0x3a1b,
        ContactCopyHomePhone: 0x3a09,
        ContactCopyHomePhone2: 0x3a2f,
        ContactCopyCellPhone: 0x3a1c,
        ContactCopyOtherPhone: 0x3a1f,
        ContactCopyPager: 0x3a21,
        ContactCopyBusinessFax: 0x3a24,
        ContactCopyHomeFax: 0x3a25,
        ContactCopyBusinessHomePage: 0x3a51,
        ContactCopyHomeWebPage: 0x3a50,
        ContactCopySpousesName: 0x3a48,
        ContactCopyNotesPlain: PROPERTY.body,
      },
      times: {
        ContactCopyBirthday: 0x3a42,
        ContactCopyAnniversary: 0x3a41,
        ContactCopyModDate: PROPERTY.creationTime,
      },
      more: addContactFields,
    },
    group: {
      messageClass: 'IPM.DistList',
      texts: { GroupCopyDisplayName: PROPERTY.subject },
      times: {},
      more: (element, item) =>
        item.setText(
          PROPERTY.body,
          element
            .contactPeople()
            .map((each) => `Member: ${describePerson(each)}\n`)
            .join(''),
        ),
    },
    task: {
      messageClass: 'IPM.Task',
      texts: {
        TaskCopyName: PROPERTY.subject,
        TaskCopyNotePlain: PROPERTY.body,
        TaskCopyNote: PROPERTY.html,
      },
      times: {
        TaskCopyStartDateTime: TASK.start,
        TaskCopyDueDateTime: TASK.due,
        TaskCopyModDate: PROPERTY.creationTime,
      },
      more: (element, item) =>
        item.setNumber(TASK.isComplete, Number(element.text('TaskCopyCompletedDateTime') !== '')),
    },
    note: {
      messageClass: 'IPM.StickyNote',
      texts: { NoteCopyTitle: PROPERTY.subject, NoteCopyText: PROPERTY.html },
      times: { NoteCopyCreationDate: PROPERTY.creationTime },
    },
  }),
);
const RECIPIENT_LISTS = {
  MessageCopyToAddresses: RECIPIENT.to,
  MessageCopyCCAddresses: RECIPIENT.cc,
  MessageCopyBCCAddresses: RECIPIENT.bcc,
};
const MARKUP = /<(html|body|div|p|br|table|span)[\s/>]/i;

export function isOlmItem({ name }: XmlElement): boolean {
  return MAPPINGS.has(name);
}

/** The paths of the members that belong to an item. */
export function membersOfItem(element: XmlElement): string[] {
  return filesOf(new OlmElement(element)).map(({ path }) => path);
}

export function olmItem(xml: XmlElement, findMember: MemberFinder): Item {
  const mapping = MAPPINGS.get(xml.name);
  const element = new OlmElement(xml);
  const item = new BuiltItem();
  item.setText(PROPERTY.messageClass, mapping?.messageClass ?? '');
  for (const [name, property] of Object.entries(mapping?.texts ?? {}))
    item.setText(property, element.text(name));
  for (const [name, property] of Object.entries(mapping?.times ?? {})) {
    // The times are in UTC, and do not say so.
    const clock = Date.parse(element.text(name).replace(/(?<=T[\d:]+)$/, 'Z')) / 1000;
    if (Number.isInteger(clock)) item.set(property, timeValue(clock));
  }
  mapping?.more?.(element, item);
  for (const { name, type, contentId, path } of filesOf(element)) {
    const file = new BuiltItem();
    file.setText(PROPERTY.longName, name);
    file.setText(PROPERTY.mediaType, type);
    file.setText(PROPERTY.contentId, contentId);
    file.set(PROPERTY.data, findMember(path));
    item.files.push(file);
  }
  return item;
}

function filesOf(element: OlmElement): Record<'name' | 'type' | 'contentId' | 'path', string>[] {
  const files = [...element.all('messageAttachment'), ...element.all('appointmentAttachment')].map(
    ({ attributes }) => ({
      name: attributes.OPFAttachmentName ?? '',
      type: attributes.OPFAttachmentContentType ?? '',
      contentId: attributes.OPFAttachmentContentID ?? '',
      path: attributes.OPFAttachmentURL ?? '',
    }),
  );
  const invitation = element.text('MessageCopyMeetingData');
  return invitation
    ? [...files, { name: 'invite.ics', type: 'text/calendar', contentId: '', path: invitation }]
    : files;
}

function addMailFields(element: OlmElement, item: BuiltItem): void {
  const body = element.text('MessageCopyBody');
  const rich = element.text('MessageCopyHTMLBody');
  // Both elements mostly have the same text, which is HTML or not as a third one says.
  const hasHtml =
    element.text('MessageGetHasHTML') === ''
      ? MARKUP.test(rich || body)
      : element.isTrue('MessageGetHasHTML');
  if (hasHtml) item.setText(PROPERTY.html, rich || body);
  if (!hasHtml || (rich && body !== rich && !MARKUP.test(body)))
    item.setText(PROPERTY.body, body || rich || element.text('MessageCopyPreview'));
  const identifiers = {
    MessageCopyMessageID: PROPERTY.messageId,
    MessageCopyInReplyTo: PROPERTY.inReplyTo,
    MessageCopyReferences: PROPERTY.references,
  };
  for (const [name, property] of Object.entries(identifiers))
    item.setText(property, element.text(name).replace(/<?([^\s<>,]+)>?,?/g, '<$1> '));
  item.setNumber(PROPERTY.messageFlags, Number(element.isTrue('MessageGetIsRead')));
  item.setNumber(PROPERTY.flagStatus, element.isTrue('MessageCopyGetFlagStatus') ? 2 : 0);
  const [author] = element.people('MessageCopyFromAddresses');
  const [sender] = element.people('MessageCopySenderAddress');
  item.setPerson(PROPERTY.authorName, PROPERTY.authorAddress, author);
  item.setPerson(PROPERTY.senderName, PROPERTY.senderAddress, sender);
  const replyTo = element.people('MessageCopyReplyToAddresses').map(formatPerson).join(', ');
  const index = element.text('MessageCopyThreadIndex').replace(/[^\w+/=]/g, '');
  const fields = [replyTo && `Reply-To: ${replyTo}\r\n`, index && `Thread-Index: ${index}\r\n`];
  item.setText(PROPERTY.transportHeader, fields.join(''));
  for (const [name, type] of Object.entries(RECIPIENT_LISTS))
    for (const person of element.people(name)) item.addRecipient(type, person);
}

/** The export gives a series' times in UTC, in which a rule would drift, so its repetition is kept in words. */
function addEventFields(element: OlmElement, item: BuiltItem): void {
  const plain = element.text('CalendarEventCopyDescriptionPlain');
  item.setText(plain ? PROPERTY.body : PROPERTY.html, plain || element.text('CalendarEventCopyDescription'));
  item.setNumber(MEETING.isAllDay, Number(element.isTrue('CalendarEventGetIsAllDayEvent')));
  const terms = (each: XmlElement): string[] => {
    if (each.children.length > 0) return each.children.flatMap(terms);
    return Number(each.text) === 0 ? [] : [`${each.name} ${Number(each.text) || each.text}`];
  };
  const words = element.all('OPFCalendarEventCopyRecurrence').flatMap(terms).join(', ');
  item.setText(
    MEETING.repeatsInWords,
    words
      .replace(/OPFRecurrence(Pattern|Copy|Get)?/g, '')
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase(),
  );
  for (const { attributes } of element.all('appointmentAttendee'))
    item.addRecipient(RECIPIENT.to, {
      name: attributes.OPFCalendarAttendeeName ?? '',
      address: attributes.OPFCalendarAttendeeAddress ?? '',
    });
}

function addContactFields(element: OlmElement, item: BuiltItem): void {
  const joined = (names: string[], separator: string): string =>
    names
      .map((name) => element.text(`ContactCopy${name}`))
      .filter(Boolean)
      .join(separator);
  const name = joined(['DisplayName'], '') || joined(['FirstName', 'LastName'], ' ');
  item.setText(PROPERTY.subject, name);
  item.setText(PROPERTY.displayName, name);
  for (const [kind, id] of Object.entries({ Business: 0x801b, Home: 0x801a, Other: 0x801c }))
    item.setText(
      contactField(id),
      joined(
        ['StreetAddress', 'City', 'State', 'Zip', 'Country'].map((line) => kind + line),
        '\n',
      ),
    );
  const addresses = [...new Set(element.contactPeople().map(({ address }) => address))];
  // MAPI has room for three.
  [addresses[0], addresses[1], addresses.slice(2).join(', ')].forEach((text, index) =>
    item.setText(contactField(0x8083 + 16 * index), text ?? ''),
  );
}

class OlmElement {
  constructor(private readonly xml: XmlElement) {}

  all(name: string): XmlElement[] {
    return elementsCalled(this.xml, name);
  }

  text(name: string): string {
    return this.child(name)?.text ?? '';
  }

  /** Numbers are written as 1E0. */
  isTrue(name: string): boolean {
    return Number(this.text(name)) > 0;
  }

  people(list: string): Person[] {
    return elementsCalled(this.child(list), 'emailAddress').map(personInElement);
  }

  contactPeople(): Person[] {
    return [...this.all('contactEmailAddress'), ...this.all('emailAddress')].map(personInElement);
  }

  private child(name: string): XmlElement | undefined {
    return this.xml.children.find((each) => each.name === `OPF${name}`);
  }
}

function personInElement({ attributes }: XmlElement): Person {
  return {
    name: attributes.OPFContactEmailAddressName ?? '',
    address: attributes.OPFContactEmailAddressAddress ?? '',
  };
}
