/** The words of a `stats` question, and how its figures read. */

export { type Extraction, parseExtraction } from './extraction.ts';
export {
  formatFigure,
  formatValue,
  isExtreme,
  scientific,
  type Unit,
  unitOf,
  unitOfField,
} from './figures.ts';
export { formatMeasure, isIdentifier, MEASURE_FORMS, type Measure, parseMeasure } from './measure.ts';
export { rowsOfStats } from './rows.ts';
