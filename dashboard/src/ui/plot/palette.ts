/** As many as `palette.css` has, which is about as many as an eye tells apart. */
export const SERIES_COLOURS = 10;

export const seriesVariable = (index: number): string => `--series-${index % SERIES_COLOURS}`;

export const seriesColour = (index: number): string => `var(${seriesVariable(index)})`;
