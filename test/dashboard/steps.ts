import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { startTestApi } from '../support/api.js';
import { launchChromium, openTab } from './browser.js';

/** Keeps a browser for a file's tests. What it returns gives one test a server and a tab. */
export function servedInChromium() {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
  return async (config: Parameters<typeof startTestApi>[0] = {}) => {
    const api = await startTestApi(config);
    const { context, url, close } = api;
    onTestFinished(close);
    return { api, context, url, ...(await openTab(browser, url)) };
  };
}

export const file = (name: string, text: string) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

export async function fill(page: Page, fields: Record<string, string>) {
  for (const [label, value] of Object.entries(fields)) {
    const field = page.locator('label', { hasText: label }).locator('input, select, textarea');
    await ((await field.evaluate(({ tagName }) => tagName)) === 'SELECT'
      ? field.selectOption(value)
      : field.fill(value));
  }
}

export async function upload(
  page: Page,
  files: Parameters<Page['setInputFiles']>[1],
  fields: Record<string, string> = {},
) {
  await page.getByRole('link', { name: 'New run' }).click();
  await page.setInputFiles('input[type=file]', files);
  await fill(page, fields);
  await page.getByRole('button', { name: 'Import' }).click();
}

export async function start(page: Page, fields: Record<string, string>) {
  await page.getByLabel('base', { exact: true }).waitFor();
  await fill(page, fields);
  await page.getByRole('button', { name: 'Start run' }).click();
  await page.waitForURL(/#\/runs\/\d+/);
}

export const openTable = (page: Page, name: string) => page.getByRole('tab', { name }).click();
