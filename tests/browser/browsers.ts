// Finds the browsers installed on this system.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** The first of `names` on PATH, or else the first of `places` where applications are installed. */
function find(names: string[], places: string[]): string | undefined {
  const { PATH = '', ProgramFiles, LOCALAPPDATA, 'ProgramFiles(x86)': olderPrograms } = process.env;
  const ending = process.platform === 'win32' ? '.exe' : '';
  const applications = [
    '/Applications',
    join(homedir(), 'Applications'),
    ProgramFiles,
    olderPrograms,
    LOCALAPPDATA,
  ];
  const within = (folders: (string | undefined)[], files: string[]) =>
    files.flatMap((file) =>
      folders.flatMap((folder) => (folder ? [join(folder, file + ending)] : [])),
    );
  return [...within(PATH.split(delimiter), names), ...within(applications, places)].find(
    existsSync,
  );
}

export function findFirefox(): string | undefined {
  const places = ['Firefox.app/Contents/MacOS/firefox', 'Mozilla Firefox/firefox'];
  return process.env.DPD_FIREFOX ?? find(['firefox-esr', 'firefox'], places);
}

const CHROMIUM_PLACES = [
  'Chromium.app/Contents/MacOS/Chromium',
  'Google Chrome.app/Contents/MacOS/Google Chrome',
  'Chromium/Application/chrome',
  'Google/Chrome/Application/chrome',
  'Microsoft/Edge/Application/msedge',
];

/** Launch options for the Chromium named by `DPD_CHROMIUM`, or else one that is installed. */
export function chromiumOptions(...flags: string[]): { executablePath: string; args: string[] } {
  const names = [
    'chromium-headless-shell',
    'chromium',
    'chromium-browser',
    'google-chrome',
    'chrome',
  ];
  const executablePath = process.env.DPD_CHROMIUM ?? find(names, CHROMIUM_PLACES);
  if (!executablePath) {
    throw new Error('Chromium was not found: install it, or set DPD_CHROMIUM to its program.');
  }
  const offline = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-quic',
    '--disable-sync',
    '--no-first-run',
  ];
  return { executablePath, args: [...offline, ...flags] };
}
