// Is built into the source that has the faults. It switches one of them on, or else notes which ones are reached.
const { appendFileSync, readFileSync } = require('node:fs');

const STATE = 'STATE_DIRECTORY';
const activeMutant = readFileSync(`${STATE}/mutant`, 'utf8') || undefined;
/** Stryker counts in an object. Only the first count of a fault gets as far as its prototype. */
const onFirstCount = new Proxy(
  {},
  {
    set(_, id, value, counts) {
      if (!activeMutant) appendFileSync(`${STATE}/reached`, `${id} `);
      return Reflect.defineProperty(counts, id, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    },
  },
);
globalThis.__stryker__ ??= {
  activeMutant,
  mutantCoverage: { static: Object.create(onFirstCount), perTest: {} },
};
