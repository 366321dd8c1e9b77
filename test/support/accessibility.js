import axe from 'axe-core';

/** What axe finds wrong with the page as it is now, in the light theme and in the dark, a line for each element. */
export async function accessibilityFaults(page) {
  await page.evaluate(axe.source);
  const faults = [];
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    const { violations } = await page.evaluate(async () => {
      // A colour that is still fading would be judged half way.
      for (const animation of document.getAnimations()) animation.cancel();
      return globalThis.axe.run({ resultTypes: ['violations'] });
    });
    for (const { id, nodes } of violations) {
      faults.push(
        ...nodes.map(({ target, failureSummary }) => `${colorScheme}: ${id} at ${target}: ${failureSummary}`),
      );
    }
  }
  return faults;
}
