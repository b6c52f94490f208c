// Headless Chromium that can reach nothing but this machine.
const { execSync } = require('node:child_process');

exports.launchChromium = () =>
  require('puppeteer-core').launch({
    executablePath: execSync('command -v chromium', { encoding: 'utf8' }).trim(),
    pipe: true,
    args: [
      ...[
        '--disable-gpu',
        '--disable-quic',
        '--no-first-run',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      // Chromium refuses to start as root with its sandbox.
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ],
  });
