// Has jest take the files in the order of the plan.
const { readFileSync } = require('node:fs');
const { relative } = require('node:path');
const { default: Sequencer } = require('@jest/test-sequencer');

module.exports = class extends Sequencer {
  sort(tests) {
    const { files } = JSON.parse(readFileSync('state/plan', 'utf8'));
    const placeOf = ({ path }) => files.indexOf(relative('.', path));
    return tests.toSorted((a, b) => placeOf(a) - placeOf(b));
  }
};
