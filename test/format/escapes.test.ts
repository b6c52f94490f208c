import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expandCommand, expandPath } from '../../src/format/escapes';
import { holds } from '../support/engine';

function throughShell(template, value) {
  const { argv, variables } = expandCommand(template, { v: () => value });
  return execFileSync(argv[0], argv.slice(1), {
    env: { PATH: process.env.PATH, ...variables },
    encoding: 'utf8',
  });
}

const values = fc.string({ unit: fc.constantFrom(...'a-=%\'"`$\\ \n\t;&|()<>*?#~!{}é', '$(echo)', '${x}') });

test.each([
  "printf '%%s.' %v",
  "printf '%%s.' '%v'",
  'printf \'%%s.\' "%v"',
  'x=%v; printf %%s. "$x"',
  'printf %%s "$(printf %%s. %v)"',
  'printf %%s "$(printf %%s. \'%v\')"',
  'printf %%s "$( (printf %%s. "%v") )"',
  'x=`printf %%s. "%v"`; printf %%s "$x"',
  ": \\' \"'\" '\"'; printf %%s. %v",
])('a value comes back unchanged from %s', (template) => {
  holds(
    fc.property(values, (value) => {
      expect(throughShell(template, value)).toBe(`${value}.`);
    }),
    25,
  );
});

test('a safe value is inserted as it is, and another is shown quoted', () => {
  expect(expandCommand('cat >%v.x', { v: () => '3.1' }).argv[2]).toBe('cat >3.1.x');
  expect(expandCommand('cat >%v', { v: () => "it's" }).display).toBe("cat >'it'\\''s'");
});

test('a dollar sign before a value does not make it a variable', () => {
  expect(throughShell('printf %%s "$%v"', 'PATH')).toBe('$PATH');
});

test('unknown escapes stay in a path', () => {
  expect(expandPath('%v%%%z%{x}%', { v: () => 'a b' })).toBe('a b%%z%{x}%');
});
