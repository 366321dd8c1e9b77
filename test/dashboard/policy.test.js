import { expect, test } from 'vitest';
import { dashboardUnderTest } from '../support/browser.js';

const stage = dashboardUnderTest();

test('markup that got into a page could run no script and reach no other origin', async () => {
  stage.visit.tolerate(/Content Security Policy/);
  const page = await stage.visit.open();
  await page.locator('input').first().waitFor();
  // The OTLP port is another origin, and one that would answer this page.
  const outcome = await page.evaluate(async (elsewhere) => {
    const refused = new Set();
    document.addEventListener('securitypolicyviolation', ({ effectiveDirective }) =>
      refused.add(effectiveDirective),
    );
    document.body.insertAdjacentHTML('beforeend', '<img src="data:," onerror="window.ran = true">');
    document.body.append(
      Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }),
    );
    const reached = await fetch(`${elsewhere}/v1/logs`).then(
      () => true,
      () => false,
    );
    for (let frame = 0; frame < 600 && refused.size < 3; frame++) await new Promise(requestAnimationFrame);
    return { ran: 'ran' in window, reached, refused: [...refused].sort() };
  }, stage.lanner.otlpHttp);
  expect(outcome).toEqual({
    ran: false,
    reached: false,
    refused: ['connect-src', 'script-src-attr', 'script-src-elem'],
  });
});
