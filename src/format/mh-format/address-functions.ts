import { passwordEntry } from '../../system/files/files';
import { os } from '../../system/libraries';
import { once } from '../../system/memo';
import { textWidth } from '../../text/columns';
import { type FormatFunction, action, numberOf, stringOf } from './function';
import type { Machine } from './machine';
import {
  type AddressParts,
  type NmhAddress,
  bareAddress,
  parseAddresses,
  properAddress,
} from './nmh-addresses';

const userName = once((): string => {
  try {
    return os().userInfo().username;
  } catch {
    return process.env.USER ?? '';
  }
});

export const ADDRESS_FUNCTIONS: Record<string, FormatFunction> = {
  proper: mailboxString(properAddress),
  friendly: displayString(
    (mailbox) => mailbox.name || mailbox.note.slice(1, -1).trim() || bareAddress(mailbox),
  ),
  addr: displayString(bareAddress),
  pers: mailboxString((mailbox) => mailbox.name),
  note: mailboxString((mailbox) => mailbox.note),
  mbox: mailboxString((mailbox) => mailbox.local),
  host: mailboxString((mailbox) => mailbox.host),
  path: mailboxString((mailbox) => mailbox.route),
  gname: stringOf('component', (machine, name) => {
    const group = machine.addresses(name)[0]?.group;
    return group ? `${group.name}: ` : '';
  }),
  nohost: addressNumber(({ mailbox, group }) => Number(mailbox ? !mailbox.host : Boolean(group))),
  ingrp: addressNumber(({ mailbox, group }) => Number(Boolean(mailbox && group))),
  type: addressNumber(({ mailbox, group }) => {
    if (!mailbox) return group ? 2 : 0;
    return mailbox.isUucp ? -1 : Number(Boolean(mailbox.host));
  }),

  me: stringOf('none', userName),
  myhost: stringOf('none', () => os().hostname()),
  myname: stringOf('none', fullName),
  localmbox: stringOf('none', localMailbox),
  mymbox: numberOf('component', (machine, name) =>
    Number(machine.input.component(name) === undefined || findMine(machine, name) !== undefined),
  ),
  getmymbox: ownAddress(properAddress),
  getmyaddr: ownAddress(bareAddress),

  formataddr: action('expression', appendAddresses),
  concataddr: action('expression', appendAddresses),
  putaddr: action('literal', putAddresses),
};

function mailboxString(read: (mailbox: AddressParts) => string): FormatFunction {
  return stringOf('component', (machine, name) => {
    const mailbox = machine.addresses(name)[0]?.mailbox;
    return mailbox ? read(mailbox) : '';
  });
}

/** Falls back on the text itself, so that a damaged address is still shown. */
function displayString(read: (mailbox: AddressParts) => string): FormatFunction {
  return stringOf('component', (machine, name) => {
    const first = machine.addresses(name)[0];
    if (first?.mailbox) return read(first.mailbox);
    return first?.group && !first.text ? `${first.group.name}:` : machine.component(name);
  });
}

function addressNumber(read: (address: NmhAddress) => number): FormatFunction {
  return numberOf('component', (machine, name) => read(machine.addresses(name)[0] ?? { text: '' }));
}

function ownAddress(read: (mailbox: AddressParts) => string): FormatFunction {
  return stringOf('component', (machine, name) => {
    const mine = findMine(machine, name);
    return mine ? read(mine) : '';
  });
}

function fullName({ services }: Machine): string {
  const fromPasswd = (): string | undefined => passwordEntry(userName())?.[4]?.split(',')[0];
  return process.env.SIGNATURE || services.profile('signature') || fromPasswd() || '';
}

function localMailbox(machine: Machine): string {
  return (
    machine.services.profile('local-mailbox') ?? `${fullName(machine)} <${userName()}@${os().hostname()}>`
  );
}

function findMine(machine: Machine, name: string): AddressParts | undefined {
  const alternates = machine.services.profile('alternate-mailboxes') ?? '';
  const mine = mailboxesOf(parseAddresses(`${localMailbox(machine)},${alternates}`));
  const isLogin = ({ local, host }: AddressParts): boolean =>
    local === userName() && (host === '' || host.toLowerCase() === os().hostname().toLowerCase());
  return mailboxesOf(machine.addresses(name)).find(
    (mailbox) =>
      isLogin(mailbox) ||
      mine.some(({ local, host }) => matches(local, mailbox.local) && (!host || matches(host, mailbox.host))),
  );
}

function mailboxesOf(addresses: NmhAddress[]): AddressParts[] {
  return addresses.flatMap((address) => address.mailbox ?? []);
}

/** Alternate-Mailboxes allows a `*` at either end. */
function matches(pattern: string, text: string): boolean {
  const core = pattern.replace(/^\*|\*$/g, '').toLowerCase();
  const lower = text.toLowerCase();
  if (pattern.startsWith('*')) return pattern.endsWith('*') ? lower.includes(core) : lower.endsWith(core);
  return pattern.endsWith('*') ? lower.startsWith(core) : lower === core;
}

function appendAddresses(machine: Machine): void {
  const added = mailboxesOf(parseAddresses(machine.str)).map(properAddress);
  machine.str = [machine.strBeforeArgument, ...added].filter(Boolean).join(', ');
  machine.isTrusted = false;
}

/** Prints `str` after a label, folded between addresses to the width in `num`. */
function putAddresses(machine: Machine, label: string): void {
  const indent = textWidth(label);
  const room = Math.max(machine.num - indent, 1);
  const lines: string[] = [];
  for (const address of machine.services.guard(machine.str).split(/(?<=,) /)) {
    const last = lines.at(-1);
    if (last !== undefined && textWidth(`${last} ${address}`) <= room)
      lines[lines.length - 1] += ` ${address}`;
    else lines.push(address);
  }
  machine.output += label + lines.join(`\n${' '.repeat(indent)}`);
}
