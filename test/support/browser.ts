import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

export function launchChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath)
    throw new Error('Install Chromium (on Debian: apt-get install chromium), or set CHROMIUM to its path.');
  return chromium.launch({ executablePath, args: ['--disable-quic', '--disable-gpu'] });
}

/** A page in a context of its own, signed in as `person` if one is given. */
export async function pageFor(browser, root: string, person?, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1200, height: 900 }, ...options });
  if (person) await context.addCookies([...person.cookies].map(([name, value]) => ({ name, value, url: `${root}/` })));
  return context.newPage();
}
