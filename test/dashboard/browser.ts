import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

/** The Chromium that CHROMIUM names, or else the one on PATH. */
export function launchChromium(): Promise<Browser> {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error('Put chromium on PATH, or name it in CHROMIUM.');
  return chromium.launch({ executablePath });
}

/** A new tab, and a list of its console's errors and warnings, uncaught errors, dialogs and requests to anywhere but `url`. */
export async function openTab(browser: Browser, url: string) {
  const page = await browser.newPage({ baseURL: url, viewport: { width: 1440, height: 900 } });
  onTestFinished(() => page.close());
  page.setDefaultTimeout(90_000);
  const problems: string[] = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('dialog', (dialog) => problems.push(`dialog: ${dialog.message()}`));
  page.on(
    'request',
    (request) => /^http/.test(request.url()) && !request.url().startsWith(url) && problems.push(request.url()),
  );
  return { page, problems };
}

/** Saves a screenshot in the folder that SCREENSHOTS names, if any. */
export async function screenshot(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

/** Waits until a canvas looks different after `act`. */
export async function expectRepaint(page: Page, selector: string, act: () => unknown = () => {}) {
  const pixels = () =>
    page
      .locator(selector)
      .first()
      .evaluate((canvas: any) => canvas.toDataURL());
  const before = await pixels();
  await act();
  await expect.poll(async () => (await pixels()) !== before, { timeout: 60_000 }).toBe(true);
}
