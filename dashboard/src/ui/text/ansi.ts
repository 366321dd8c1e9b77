/**
 * ANSI styles (ECMA-48, SGR) as class names. A colour becomes the nearest of the theme's own, and hiding and
 * blinking are ignored, so no code can make text unreadable.
 */

import { COLOUR_CODES } from './readable.ts';

export interface Run {
  text: string;
  /** Empty for plain text. */
  className: string;
}

type Style = Partial<Record<'colour' | 'ground' | 'weight' | 'slant' | 'line', string>>;

/** In the order of their codes. White is the text's own colour. */
const COLOURS = ['grey', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', undefined];

const CHANGES = new Map<number, Style>([
  [1, { weight: 'bold' }],
  [2, { weight: 'faint' }],
  [3, { slant: 'italic' }],
  [4, { line: 'underline' }],
  [22, { weight: undefined }],
  [23, { slant: undefined }],
  [24, { line: undefined }],
  [39, { colour: undefined }],
  [49, { ground: undefined }],
  ...COLOURS.flatMap((colour, number): [number, Style][] => [
    [30 + number, { colour }],
    [90 + number, { colour }],
    [40 + number, { ground: colour }],
    [100 + number, { ground: colour }],
  ]),
]);

function nearestTo(channels: number[]): string | undefined {
  const [low, high] = [Math.min(...channels), Math.max(...channels)];
  if (high - low < 32) return high < 176 ? 'grey' : undefined;
  return COLOURS[
    channels.reduce((bits, level, bit) => (level > (low + high) / 2 ? bits | (1 << bit) : bits), 0)
  ];
}

/** Takes the arguments of code 38 or 48 off `codes`: 5 and one of 256 colours, or 2 and three channels. */
function takeColour(codes: number[]): string | undefined {
  if (codes.shift() === 2) return nearestTo(codes.splice(0, 3));
  const number = codes.shift() ?? 0;
  if (number < 16) return COLOURS[number % 8];
  if (number >= 232) return nearestTo([(number - 231) * 10]);
  return nearestTo([36, 6, 1].map((place) => (Math.floor((number - 16) / place) % 6) * 51));
}

function styleAfter(before: Style, parameters: string): Style {
  let style = before;
  const codes = parameters.replace(':2::', ':2:').split(/[;:]/, 32).map(Number);
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    if (code === 38) style = { ...style, colour: takeColour(codes) };
    else if (code === 48) style = { ...style, ground: takeColour(codes) };
    else style = code === 0 ? {} : { ...style, ...CHANGES.get(code) };
  }
  return style;
}

function classOf({ colour, ground, weight, slant, line }: Style): string {
  // A background becomes a frame, because no one text colour can be read on all of them.
  const names = [ground ?? colour, ground && 'framed', weight, slant, line];
  return names.flatMap((name) => (name ? [`ansi-${name}`] : [])).join(' ');
}

/** The text without its codes, cut wherever the style changes. */
export function runsOf(text: string): Run[] {
  const runs: Run[] = [];
  let style: Style = {};
  let start = 0;
  const finish = (end: number): void => {
    if (end > start) runs.push({ text: text.slice(start, end), className: classOf(style) });
  };
  for (const { 0: code, index } of text.matchAll(COLOUR_CODES)) {
    finish(index);
    if (code.endsWith('m')) style = styleAfter(style, code.slice(2, -1));
    start = index + code.length;
  }
  finish(text.length);
  return runs;
}
