/** These fields of Word have no result. They show words of their instruction: a button's label, or a formula or ruby text. */
const SHOWS_ITSELF = /^\s*(?:(?:MACROBUTTON|GOTOBUTTON)\s+\S+|EQ\s(?:\s*\\\*\s*(?:"[^"]*"|\w+))*)([^]*)/i;
const SWITCH = /\\[a-z]+\s?\d*/gi;

/** It is empty for any other field. */
export function textInInstruction(instruction: string): string {
  return SHOWS_ITSELF.exec(instruction)?.[1]?.replace(SWITCH, ' ').trim() ?? '';
}
