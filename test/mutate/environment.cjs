// Has jest note what each test reaches or, with a fault switched on, run the chosen tests until one fails.
const { appendFileSync, readFileSync, writeFileSync } = require('node:fs');
const { relative } = require('node:path');
const { TestEnvironment } = require('jest-environment-node');

const { seconds: chosen } = JSON.parse(readFileSync('state/plan', 'utf8'));

function takeReached() {
  const ids = readFileSync('state/reached', 'utf8').split(' ');
  writeFileSync('state/reached', '');
  return ids;
}

module.exports = class extends TestEnvironment {
  index = -1;

  constructor(config, context) {
    super(config, context);
    this.file = relative('.', context.testPath);
    this.allow(10);
  }

  handleTestEvent({ name, test }) {
    // What is reached while the file is loaded counts for each of its tests.
    if (name === 'run_start') this.reachedByAll = takeReached();
    if (name === 'test_start') this.start(test);
    if (name !== 'test_done') return;
    const hasPassed = test.errors.length === 0;
    if (chosen && !hasPassed) process.exit(1);
    const reaches = [...new Set([...this.reachedByAll, ...takeReached()])];
    const row = {
      index: this.index,
      name: test.name,
      hasPassed,
      seconds: (Date.now() - this.started) / 1000,
      reaches,
    };
    appendFileSync('state/results', `${JSON.stringify(row)}\n`);
  }

  start(test) {
    this.index++;
    const seconds = chosen?.[`${this.file} ${this.index}`];
    if (chosen && seconds === undefined) test.mode = 'skip';
    else this.allow(seconds);
    this.started = Date.now();
    const counts = this.global.__stryker__?.mutantCoverage.static ?? {};
    for (const id of Object.keys(counts)) delete counts[id];
  }

  /** A fault may make a loop endless. */
  allow(usualSeconds) {
    if (chosen) writeFileSync('state/deadline', String(Date.now() + 1000 * (15 + 6 * usualSeconds)));
  }
};
