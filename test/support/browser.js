// A real Chromium for the dashboard's tests, with nothing to install first.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, vi } from 'vitest';
import { accessibilityFaults } from './accessibility.js';
import { ROOT, Sandbox } from './lanner.js';
import { logsRequest } from './otlp.js';

const NAMES = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'chrome.exe',
];

/** Where Chrome installs itself on systems that do not put it on PATH. */
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

const UNPACKED = join(ROOT, 'node_modules', '.cache', 'lanner-chromium');

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Generous on purpose: it only ends a wait that would never end. */
const WAIT_MS = 60_000;

async function findBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const installed = [...onPath, ...USUAL_PLACES].find((path) => existsSync(path));
  return installed ?? unpackBrowser();
}

/**
 * The package unpacks into the temporary folder and takes a half-written file there for a finished one, which
 * breaks test files that start together. So each unpacks by itself, and the first to finish is kept.
 */
async function unpackBrowser() {
  const program = join(UNPACKED, 'chromium');
  if (existsSync(program)) return program;
  const { default: packaged } = await import('@sparticuz/chromium');
  mkdirSync(dirname(UNPACKED), { recursive: true });
  const folder = mkdtempSync(`${UNPACKED}-`);
  vi.stubEnv('TMPDIR', folder);
  try {
    await packaged.executablePath();
    renameSync(folder, UNPACKED);
  } catch (error) {
    if (!existsSync(program)) throw error;
  } finally {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true, force: true });
  }
  return program;
}

export async function launchBrowser() {
  try {
    return await chromium.launch({ executablePath: await findBrowser(), args: FLAGS });
  } catch (cause) {
    throw new Error('No browser could be started. Put Chromium or Chrome on PATH.', { cause });
  }
}

/** One person's browser window on the dashboard at `url`. It notes all that a sound page would never do. */
export class Visit {
  /** Console errors, uncaught exceptions, dialogs, and requests to other hosts. */
  faults = [];
  #tolerated = [];

  static async begin(browser, url, options = {}) {
    const settings = {
      locale: 'en-US',
      timezoneId: 'UTC',
      viewport: { width: 1280, height: 800 },
      ...options,
    };
    return new Visit(await browser.newContext(settings), url);
  }

  constructor(context, url) {
    this.context = context;
    this.url = url;
    context.setDefaultTimeout(WAIT_MS);
    context.on('console', (message) => message.type() === 'error' && this.#note(message.text()));
    context.on('weberror', (failure) => this.#note(String(failure.error())));
    context.on('dialog', (dialog) => {
      this.#note(`A dialog opened: ${dialog.message()}`);
      dialog.dismiss();
    });
    context.on('request', (request) => {
      if (!request.url().startsWith(`${url}/`)) this.#note(`A request left Lanner: ${request.url()}`);
    });
  }

  /** The browser itself logs each failed request as an error, also one that a test causes on purpose. */
  tolerate(pattern) {
    this.#tolerated.push(pattern);
  }

  /** Opens the log page, or the one at `path`, in a new tab. */
  async open(search = {}, path = '') {
    const page = await this.context.newPage();
    await page.goto(`${this.url}/${path}?${new URLSearchParams(search)}`);
    return page;
  }

  end() {
    return this.context.close();
  }

  #note(fault) {
    if (!this.#tolerated.some((pattern) => pattern.test(fault))) this.faults.push(fault);
  }
}

/** The messages of the rows that are drawn, from the top. */
export const messagesOn = (page) => page.locator('.row .message').allTextContents();

export const totalOn = (page) => page.locator('.read-out strong').textContent();

export const searchBoxOn = (page) => page.getByRole('combobox', { name: 'Search logs' });

export const button = (within, name) => within.getByRole('button', { name, exact: true });

/** What a person reads there, on one line. */
export const textOf = (locator) => locator.innerText().then((text) => text.replace(/\s+/g, ' '));

/** The parameters in the page's address. Of one that repeats, the last. */
export const addressOf = (page) => Object.fromEntries(new URL(page.url()).searchParams);

/** The page's accessibility faults, once nothing on it is dimmed for being out of date. */
export async function faultsWhenSettled(page) {
  await page.waitForFunction(
    () => ![...document.querySelectorAll('[aria-busy=true]')].some((busy) => busy.checkVisibility()),
  );
  return accessibilityFaults(page);
}

/** A headless browser calls every tab visible, so this tells the page what a desktop one would. */
export function setVisibility(page, state) {
  return page.evaluate((value) => {
    Object.defineProperty(document, 'visibilityState', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, state);
}

/**
 * Gives the tests of a file one Lanner and one browser, and each test a new visit, which must end without faults.
 * `send(service, records)` resolves once the records can be searched.
 */
export function dashboardUnderTest(options) {
  const sandbox = new Sandbox();
  const stage = {
    sandbox,
    async send(service, records, resource) {
      await stage.lanner.send(logsRequest(service, records, resource));
      await stage.lanner.stored();
    },
  };
  beforeAll(async () => {
    stage.browser = await launchBrowser();
    stage.lanner = await sandbox.up(options);
  });
  afterAll(async () => {
    await stage.browser?.close();
    await sandbox.close();
  });
  beforeEach(async () => {
    stage.visit = await Visit.begin(stage.browser, stage.lanner.url);
  });
  afterEach(async () => {
    await stage.visit.end();
    if (stage.visit.faults.length > 0)
      throw new Error(`The page misbehaved:\n${stage.visit.faults.join('\n')}`);
  });
  return stage;
}
