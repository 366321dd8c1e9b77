// These functions run inside the page. Each ends a measurement at the first task after the next frame, when that
// frame has been drawn.

/** Notes in `window.delays` how long after its send time, which is its message, each new top row was drawn. */
export function watchArrivals() {
  window.delays = [];
  let last = document.querySelector('.row .message').textContent;
  new MutationObserver(() => {
    const top = document.querySelector('.row .message')?.textContent ?? last;
    if (top === last) return;
    last = top;
    requestAnimationFrame(() => setTimeout(() => window.delays.push(Date.now() - Number(top))));
  }).observe(document.body, { subtree: true, childList: true, characterData: true });
}

/** Notes in `window.delays` how long after each key press the page was drawn again. */
export function watchKeys() {
  window.delays = [];
  addEventListener('keydown', ({ timeStamp }) => {
    requestAnimationFrame(() => setTimeout(() => window.delays.push(performance.now() - timeStamp)));
  });
}

/** Scrolls on by `pixels` each frame, for `frames` frames or until the row with the index `lastIndex` is drawn. */
export async function scroll({ pixels, frames = Infinity, lastIndex = Infinity }) {
  const list = document.querySelector('.scroller');
  const run = { intervals: [], mostRows: 0, waits: 0, reached: 0 };
  for (
    let before = await new Promise(requestAnimationFrame);
    run.intervals.length < frames && run.reached < lastIndex;
  ) {
    const from = list.scrollTop;
    list.scrollTop += pixels;
    if (pixels > 0 && list.scrollTop === from) run.waits++;
    const now = await new Promise(requestAnimationFrame);
    run.intervals.push(now - before);
    before = now;
    const rows = list.querySelectorAll('.row');
    run.mostRows = Math.max(run.mostRows, rows.length);
    run.reached = Number(rows[rows.length - 1].dataset.index);
  }
  return run;
}
