import axe from 'axe-core';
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

/** Expects no fault by axe's rules, and nothing wider than the window. */
export async function expectAccessible(page: Page) {
  await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const { axe, document } = globalThis as any;
    const { violations } = await axe.run();
    const { scrollWidth, clientWidth } = document.documentElement;
    const found = violations.map(({ id, nodes }: any) => `${id}: ${nodes.map(({ html }: any) => html).slice(0, 3)}`);
    return scrollWidth > clientWidth ? [...found, `${scrollWidth} pixels wide`] : found;
  });
  expect.soft(faults, page.url()).toEqual([]);
}

/** Looks at a page on a desk and on a phone. */
export async function inspect(page: Page, name: string) {
  const desk = page.viewportSize()!;
  await screenshot(page, name);
  await expectAccessible(page);
  await page.setViewportSize({ width: 375, height: 740 });
  await expectAccessible(page);
  await screenshot(page, `${name}-phone`);
  await page.setViewportSize(desk);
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
