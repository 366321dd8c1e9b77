import type { ReactNode } from 'react';
import { runsOf } from './ansi.ts';
import { matchesIn } from './matches.ts';
import { clip, readable } from './readable.ts';
import './styled-text.css';

interface Props {
  /** As it was logged. */
  text: string;
  /** A query, whose matches are marked. */
  highlight?: string;
  /** The field that `text` is the value of, so that `name:value` is marked too. */
  field?: string;
  /** Cuts the text to this length, with an ellipsis. */
  length?: number;
  /** Shows line breaks as signs. */
  isOneLine?: boolean;
}

/** Logged text in its ANSI colours, with unseen characters as signs. */
export function StyledText({ text, highlight = '', field, length = text.length, isOneLine = false }: Props) {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the cut may fall inside a colour code
  const shown = text.length > length ? `${clip(text, length).replace(/\x1b[[\d;:]*$/, '')}…` : text;
  const runs = runsOf(isOneLine ? shown.trimEnd() : shown);
  const matches = matchesIn(runs.map((run) => run.text).join(''), highlight, field);
  const fit = (part: string): string =>
    isOneLine ? readable(part).replaceAll('\n', ' ↵ ').replaceAll('\t', ' ') : readable(part);

  let offset = 0;
  return runs.map(({ text: run, className }) => {
    const start = offset;
    offset += run.length;
    const parts: ReactNode[] = [];
    let at = 0;
    for (const [from, to] of matches) {
      if (to <= start || from >= offset) continue;
      const opening = Math.max(0, from - start);
      parts.push(
        fit(run.slice(at, opening)),
        <mark key={from} className="match">
          {fit(run.slice(opening, to - start))}
        </mark>,
      );
      at = to - start;
    }
    parts.push(fit(run.slice(at)));
    if (!className) return parts;
    return (
      <span key={start} className={className}>
        {parts}
      </span>
    );
  });
}
