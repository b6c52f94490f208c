// The tests run the executable, so jest builds it first if the source is newer, however jest was started.
const { execFileSync } = require('node:child_process');

module.exports = () =>
  void execFileSync('make', ['--silent', 'all'], { cwd: `${__dirname}/../..`, stdio: 'inherit' });
