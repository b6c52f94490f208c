// Checks what another program passes to `readMail`. A mistake is a TypeError that names the option.
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { CHOICE_WORDS, type Choices, DEFAULT_CHOICES } from './pipeline/choices';
import { withSlashes } from './system/platform/paths';
import { nearestTo } from './system/suggestion';

const NAMES = [...Object.keys(DEFAULT_CHOICES), 'quotes', 'onProblem'];

export function pathsOf(given: unknown): string[] {
  const paths = [given].flat().map((each) => (each instanceof URL ? fileURLToPath(each) : each));
  if (paths.length === 0) throw new TypeError('readMail needs a path, and the list is empty');
  for (const path of paths)
    if (!isText(path) || path.includes('\0'))
      throw new TypeError(`readMail needs a path, and not ${inspect(path)}`);
  return (paths as string[]).map(withSlashes);
}

/** An option that is undefined or null has its default. */
export function choicesOf(given: unknown): Choices {
  // A Map or a promise would pass for an object without options.
  if (Object.prototype.toString.call(given) !== '[object Object]')
    throw new TypeError(`readMail takes its options as a plain object, and not ${inspect(given)}`);
  const options = given as Record<string, unknown>;
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) throw new TypeError(`readMail has no option ${unknown}; ${adviceOn(unknown)}`);
  const choices: Record<string, unknown> = { ...DEFAULT_CHOICES };
  for (const name of NAMES) {
    const value = options[name];
    if (value === undefined || value === null) continue;
    const [isRight, wanted] = check(name as keyof Choices | 'quotes' | 'onProblem', value);
    if (!isRight) throw new TypeError(`the option ${name} takes ${wanted}, and not ${inspect(value)}`);
    if (name in choices) choices[name] = Array.isArray(choices[name]) ? [value].flat() : value;
  }
  const checked = choices as unknown as Choices;
  return { ...checked, missingfrom: checked.missingfrom.map(withSlashes) };
}

/** The default of a choice shows what kind of value it takes. */
function check(
  name: keyof Choices | 'quotes' | 'onProblem',
  value: unknown,
): [isRight: boolean, wanted: string] {
  if (name === 'onProblem') return [typeof value === 'function', 'a function'];
  if (name === 'quotes') return [typeof value === 'boolean', 'true or false'];
  const initial = DEFAULT_CHOICES[name];
  const words = CHOICE_WORDS[name];
  if (words) return [words.includes(value as string), `one of ${words.join(', ')}`];
  if (typeof initial === 'boolean') return [typeof value === 'boolean', 'true or false'];
  if (!Array.isArray(initial)) return [isText(value), 'some text'];
  // An empty list of senders would choose everyone's mail.
  const values = [value].flat();
  return [values.length > 0 && values.every(isText), 'some text, or a list of one or more texts'];
}

function adviceOn(name: string): string {
  const meant = nearestTo(name, NAMES);
  return meant ? `did you mean ${meant}?` : `its options are ${NAMES.join(', ')}`;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}
