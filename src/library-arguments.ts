// Checks what another program passes to `readMail`. A mistake is a TypeError that names the option.
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { CHOICE_WORDS, type Choices, DEFAULT_CHOICES } from './pipeline/choices';
import { nearestTo } from './system/suggestion';

const NAMES = [...Object.keys(DEFAULT_CHOICES), 'onProblem'];

export function pathsOf(given: unknown): string[] {
  const paths = [given].flat().map((each) => (each instanceof URL ? fileURLToPath(each) : each));
  if (paths.length === 0 || !paths.every(isText))
    throw new TypeError('readMail needs a path, or a list of paths');
  return paths;
}

/** An option that is undefined or null has its default. */
export function choicesOf(options: unknown): Choices {
  if (typeof options !== 'object' || !options || Array.isArray(options))
    throw new TypeError(`readMail takes its options as an object, and not ${inspect(options)}`);
  const choices: Record<string, unknown> = { ...DEFAULT_CHOICES };
  for (const name in options) {
    const value: unknown = options[name as keyof object];
    if (!NAMES.includes(name)) throw new TypeError(`readMail has no option ${name}; ${adviceOn(name)}`);
    if (value === undefined || value === null) continue;
    const [isRight, wanted] = check(name as keyof Choices | 'onProblem', value);
    if (!isRight) throw new TypeError(`the option ${name} takes ${wanted}, and not ${inspect(value)}`);
    if (name in choices) choices[name] = Array.isArray(choices[name]) ? [value].flat() : value;
  }
  return choices as unknown as Choices;
}

/** The default of a choice shows what kind of value it takes. */
function check(name: keyof Choices | 'onProblem', value: unknown): [isRight: boolean, wanted: string] {
  if (name === 'onProblem') return [typeof value === 'function', 'a function'];
  const [initial, words] = [DEFAULT_CHOICES[name], CHOICE_WORDS[name]];
  if (words) return [words.includes(value as string), `one of ${words.join(', ')}`];
  if (typeof initial === 'boolean') return [typeof value === 'boolean', 'true or false'];
  if (Array.isArray(initial)) return [[value].flat().every(isText), 'some text, or a list of texts'];
  return [isText(value), 'some text'];
}

function adviceOn(name: string): string {
  const meant = nearestTo(name, NAMES);
  return meant ? `did you mean ${meant}?` : `its options are ${NAMES.join(', ')}`;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}
