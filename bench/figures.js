import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

export function percentile(values, percent) {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
}

/** Prints the lines, and puts them under the heading "Figures" of a page in docs/. */
export function publishFigures(page, lines) {
  const file = new URL(`../docs/${page}`, import.meta.url);
  const figures = [
    `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}:\n`,
    ...lines,
  ].join('\n');
  console.log(figures);
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(/(?<=## Figures\n\n).*?(?=\n\n## )/s, () => figures),
  );
}
