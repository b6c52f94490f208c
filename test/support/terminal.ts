// A real terminal, through a tmux server of the test's own.
import { execFileSync } from 'node:child_process';
import { until } from './home';

const open = [];
afterEach(() => {
  for (const terminal of open.splice(0)) terminal.tmux('kill-server');
});

export class Terminal {
  constructor(home, shell = 'sh', env = {}) {
    this.home = home;
    this.socket = `mh-test-${process.pid}-${Date.now()}-${open.length}`;
    const variables = Object.entries({ ...home.env, PS1: '$ ', TERM: 'screen', ...env }).map(
      ([name, value]) => `${name}=${value}`,
    );
    this.tmux(
      '-f',
      '/dev/null',
      'new',
      '-d',
      '-x',
      '100',
      '-y',
      '40',
      '-c',
      home.out,
      'env',
      '-i',
      ...variables,
      ...shell.split(' '),
    );
    open.push(this);
  }

  tmux(...args) {
    return execFileSync('tmux', ['-u', '-L', this.socket, ...args], { encoding: 'utf8' });
  }

  type(text) {
    this.tmux('send-keys', '-l', '--', text.replace(/;$/, '\\;'));
    return this;
  }

  press(...keys) {
    this.tmux('send-keys', ...keys);
    return this;
  }

  enter(line) {
    return this.type(line).press('Enter');
  }

  screen(...flags) {
    return this.tmux('capture-pane', '-p', '-J', ...flags).replaceAll(this.home.path, '~');
  }

  /** Waits for text or a pattern, and returns the screen that has it. */
  async see(wanted) {
    let screen = '';
    const has = () => (typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen));
    await until(
      () => (screen = this.screen()) && has(),
      () => `${wanted} on\n${screen}`,
    );
    return screen;
  }

  /** Starts a command whose exit status `status` waits for. */
  run(command) {
    return this.enter(`clear; ${command}; echo "status=$?"`);
  }

  async status() {
    return Number(/status=(\d+)/.exec(await this.see(/status=\d+/))[1]);
  }
}
