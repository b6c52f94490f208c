// Puts a Node into an archive's directory, with the libraries that it needs and their licences.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename } from 'node:path';

/** Both have SQLite. conda-forge's Node 22 for Linux would make the archive too large, and Wine 8 has tried only 22. */
const CONDA_BUILDS = {
  'linux-x64': { platform: 'linux-64', version: '24.16' },
  'windows-x64': { platform: 'win-64', version: '22.22' },
};
const CONDA_ROOT = `${process.env.XDG_CACHE_HOME || `${homedir()}/.cache`}/mh-archives`;
/** SQLite's. */
const PUBLIC_DOMAIN = 'blessing';
const NEEDED_LIBRARY = /\(NEEDED\).*\[(.*)\]/g;

export const DEFAULT_TARGETS = Object.keys(CONDA_BUILDS);

/** Where Node is in the makers' downloads, and in our archives below node/. */
export function nodeProgramOf(target) {
  return target.startsWith('windows') ? 'node.exe' : 'bin/node';
}

/** `unpacked` is a download from nodejs.org, whose Node needs no libraries of its own. */
export function addGivenNode(target, unpacked, top) {
  const files = {
    [nodeProgramOf(target)]: `node/${nodeProgramOf(target)}`,
    LICENSE: 'licenses/nodejs/LICENSE',
  };
  for (const [name, copy] of Object.entries(files)) {
    if (!existsSync(`${unpacked}/${name}`))
      throw new Error(`${unpacked} has no ${name}; name an unpacked download from nodejs.org`);
    cpSync(`${unpacked}/${name}`, `${top}/${copy}`, { dereference: true });
  }
}

export function addCondaNode(target, top) {
  if (!CONDA_BUILDS[target])
    throw new Error(`for ${target}, name an unpacked download from nodejs.org in NODE`);
  const packages = condaPackages(target);
  const copied = new Set();
  const copy = (path) => {
    const owner = packages.find(({ directory }) => existsSync(`${directory}/${path}`));
    // No package has the C library, which every Linux has.
    if (!owner || copied.has(path)) return;
    copied.add(path);
    const file = `${top}/node/${path}`;
    cpSync(`${owner.directory}/${path}`, file, { dereference: true });
    addLicences(owner, `${top}/licenses/${owner.name}`);
    if (!target.startsWith('linux')) return;
    // Seven eighths of the C++ library are for debuggers. Node's own files stay as they are.
    if (owner.name !== 'nodejs') execFileSync('strip', ['--strip-unneeded', file]);
    for (const library of librariesNeededBy(file)) copy(`lib/${library}`);
  };
  copy(nodeProgramOf(target));
}

/** Files are taken from the packages as they were downloaded, since an installed one may name the place where it is. */
function condaPackages(target) {
  const { platform, version } = CONDA_BUILDS[target];
  const options = ['--yes', '--quiet', '--root-prefix', CONDA_ROOT, '--name', target, '--platform', platform];
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', ...options, ...channel, `nodejs=${version}`], { stdio: 'inherit' });
  const records = `${CONDA_ROOT}/envs/${target}/conda-meta`;
  return readdirSync(records)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(`${records}/${name}`, 'utf8')))
    .map(({ name, license, extracted_package_dir: directory }) => ({ name, license, directory }));
}

function librariesNeededBy(file) {
  const section = execFileSync('readelf', ['--dynamic', file], { encoding: 'utf8' });
  return Array.from(section.matchAll(NEEDED_LIBRARY), ([, name]) => name);
}

function addLicences({ name, license, directory }, destination) {
  if (license === PUBLIC_DOMAIN) return;
  const places = ['info/licenses', 'share/licenses']
    .map((place) => `${directory}/${place}`)
    .filter(existsSync);
  if (places.length === 0) throw new Error(`${basename(directory)} lacks the licence of ${name}`);
  mkdirSync(destination, { recursive: true });
  for (const place of places) cpSync(place, destination, { recursive: true, dereference: true });
}
