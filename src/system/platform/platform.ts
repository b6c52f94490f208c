// All that differs between operating systems. Other code asks for one of these traits, and never for the system's name.

export interface Platform {
  /** As in the names of native add-ons, such as "linux-x64". */
  name: string;
  /** Whether paths have drive letters and backslashes, and names lack characters such as the colon. */
  hasWindowsPaths: boolean;
  /** Whether arguments come from cmd or PowerShell, which expand no wildcards and have their own quoting. */
  hasWindowsShells: boolean;
  /** Whether the terminal is a console, which takes characters and not bytes, and has no device to open. */
  hasWindowsConsole: boolean;
  /** Whether the commands of a profile or a mailcap can be run. */
  hasPosixShell: boolean;
  /** Whether a process can die of a signal that it sends to itself. */
  raisesSignals: boolean;
  /** Whether it has the programs sync and flock that Linux has. */
  hasLinuxTools: boolean;
  /** Whether a file can be synced or cut short only through a descriptor that may overwrite it. */
  needsFullWriteAccess: boolean;
  /** Whether libsql would need a library that the system may lack. */
  prefersNodeSqlite: boolean;
  /** Undefined where files have no numbered owners. */
  userId: number | undefined;
  /** What gives a prompt a descriptor of its own for the terminal. */
  terminalDevice: string;
  /** What is added to the name of a program to find its file. */
  programSuffixes: string[];
  /** The variable that names the directory for temporary files. */
  temporaryVariable: string;
  defaultTemporaryDirectory(): string;
  /** Such as "en_US", for when no variable names a locale. */
  defaultLocale(): string;
  /** Undefined if it is .cache in the home directory. */
  cacheDirectory(): string | undefined;
  /** Where programs are installed that are not on the PATH, such as Chrome or tesseract. */
  installedBrowsers(): string[];
  ocrDirectories(): string[];
  /** The commands that open a file in the user's browser, the best first. */
  openers(): string[];
}

const { env } = process;

const POSIX: Platform = {
  name: `${process.platform}-${process.arch}`,
  hasWindowsPaths: false,
  hasWindowsShells: false,
  hasWindowsConsole: false,
  hasPosixShell: true,
  raisesSignals: true,
  hasLinuxTools: false,
  needsFullWriteAccess: false,
  prefersNodeSqlite: false,
  userId: process.getuid?.(),
  terminalDevice: '/dev/tty',
  programSuffixes: [''],
  temporaryVariable: 'TMPDIR',
  defaultTemporaryDirectory: () => '/tmp',
  defaultLocale: () => '',
  cacheDirectory: () => undefined,
  installedBrowsers: () => [],
  ocrDirectories: () => [],
  openers: () => [
    ...(env.WSL_DISTRO_NAME ? ['wslview'] : []),
    ...(env.DISPLAY || env.WAYLAND_DISPLAY ? ['xdg-open'] : []),
  ],
};

const DIFFERENCES: Partial<Record<NodeJS.Platform, Partial<Platform>>> = {
  linux: { hasLinuxTools: true, terminalDevice: '/dev/stdin' },
  darwin: {
    installedBrowsers: () =>
      ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
        (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
      ),
    openers: () => ['open'],
  },
  win32: {
    hasWindowsPaths: true,
    hasWindowsShells: true,
    hasWindowsConsole: true,
    hasPosixShell: false,
    raisesSignals: false,
    needsFullWriteAccess: true,
    prefersNodeSqlite: true,
    // Node starts no .cmd or .bat file, since cmd would read its arguments as syntax.
    programSuffixes: ['.exe', '.com', ''],
    temporaryVariable: 'TEMP',
    defaultTemporaryDirectory: () => env.TEMP || env.TMP || `${windowsDirectory()}/Temp`,
    defaultLocale: () => new Intl.DateTimeFormat().resolvedOptions().locale.replaceAll('-', '_'),
    cacheDirectory: () => env.LOCALAPPDATA,
    installedBrowsers: () =>
      [
        'Microsoft/Edge/Application/msedge.exe',
        'Google/Chrome/Application/chrome.exe',
        'Chromium/Application/chrome.exe',
      ].flatMap(inProgramFiles),
    ocrDirectories: () => ['Tesseract-OCR', 'Programs/Tesseract-OCR'].flatMap(inProgramFiles),
    // The usual "start" is a command of cmd.
    openers: () => [`"${windowsDirectory()}/System32/rundll32.exe" url.dll,FileProtocolHandler`],
  },
};

export const PLATFORM: Platform = { ...POSIX, ...DIFFERENCES[process.platform] };

function windowsDirectory(): string {
  return env.SystemRoot ?? 'C:/Windows';
}

function inProgramFiles(path: string): string[] {
  const places = [env['ProgramFiles(x86)'], env.ProgramFiles, env.LOCALAPPDATA];
  return places.filter(Boolean).map((place) => `${place}/${path}`);
}
