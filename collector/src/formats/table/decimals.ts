/** Whether `1.500` in a table is one and a half or fifteen hundred. The other numbers of the file say. */

import { typedValue } from '../fields/values.ts';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Could be read either way. */
const AMBIGUOUS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

const GROUPS = String.raw`[1-9]\d{0,2}(?:[GROUP' \u00a0\u202f]\d{3})+`;
const numberWith = (mark: string, group: string): RegExp =>
  new RegExp(String.raw`^-?(?:0|[1-9]\d*|${GROUPS.replace('GROUP', group)})(?:[${mark}]\d+)?$`);
const NUMBER = { point: numberWith('.', ','), comma: numberWith(',', '.') };

/** Four groups with points are an IP address, whatever the file's numbers. */
const ADDRESS = /^\d+(?:\.\d{3}){3}$/;

export class Decimals {
  /** The first cell that was kept as text because nothing says how to read it. */
  unread: string | undefined;
  #hasSeenAmbiguous = false;
  readonly #given: DecimalMark | undefined;
  readonly #isSemicolon: boolean;
  /** The marks that numbers have proved, in the file and in each column. */
  readonly #inFile = new Set<DecimalMark>();
  readonly #inColumn: (Set<DecimalMark> | undefined)[] = [];

  constructor(separator: string, given: DecimalMark | undefined) {
    this.#isSemicolon = separator === ';';
    this.#given = given;
  }

  /** Whether more of the file could settle what the cells so far have left open. */
  get needsEvidence(): boolean {
    return !this.#given && this.#hasSeenAmbiguous && this.#inFile.size === 0;
  }

  learn(cell: string, column: number): void {
    if (!/^-?\d[\d\s']*[.,][\d.,]*\d$/.test(cell)) return;
    if (AMBIGUOUS.test(cell)) this.#hasSeenAmbiguous = true;
    else {
      const mark = /[.,](?=\d+$)/.exec(cell)?.[0] === '.' ? 'point' : 'comma';
      if (!NUMBER[mark].test(cell)) return;
      this.#inFile.add(mark);
      this.#inColumn[column] ??= new Set();
      this.#inColumn[column].add(mark);
    }
  }

  valueOf(text: string, column: number): unknown {
    const cell = text.replace(/^\u2212/, '-');
    this.learn(cell, column);
    const hasMark = /[.,]/.test(cell);
    if (!hasMark && NUMBER.point.test(cell)) return typedOr(text, cell.replace(/[^\d-]/g, ''));
    const fitting =
      !hasMark || ADDRESS.test(cell) ? [] : DECIMAL_MARKS.filter((mark) => NUMBER[mark].test(cell));
    const known = this.#given ?? only(this.#inColumn[column]) ?? only(this.#inFile);
    // Without evidence, `1.500` is what it is in English, except between the semicolons that decimal commas call for.
    const usual = !this.#isSemicolon && this.#inFile.size === 0 && cell.includes('.') ? 'point' : undefined;
    const hasFraction = fitting.length === 1 && cell.includes(fitting[0] === 'point' ? '.' : ',');
    const mark = hasFraction ? fitting[0] : fitting.find((each) => each === (known ?? usual));
    if (!mark && fitting.length === 2) this.unread ??= text;
    if (!mark && fitting.length > 0) return text;
    const digits = mark
      ? cell.replace(mark === 'point' ? /[^\d.-]/g : /[^\d,-]/g, '').replace(',', '.')
      : cell;
    return typedOr(text, /^(?:TRUE|FALSE)$/.test(digits) ? digits.toLowerCase() : digits);
  }
}

/** The value that `plain` spells, or else the cell as it was written. */
function typedOr(written: string, plain: string): unknown {
  const value = typedValue(plain);
  return typeof value === 'string' ? written : value;
}

function only(marks: Set<DecimalMark> | undefined): DecimalMark | undefined {
  return marks?.size === 1 ? [...marks][0] : undefined;
}
