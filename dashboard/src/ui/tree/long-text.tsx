import { type ReactNode, useMemo, useState } from 'react';
import { DETAIL_CHARACTERS } from '../../limits.ts';
import { formatCount } from '../text/count.ts';
import { matchesIn, type Span } from '../text/matches.ts';
import { clip } from '../text/readable.ts';
import { StyledText } from '../text/styled-text.tsx';

interface Props {
  text: string;
  /** A query, whose matches are marked. */
  highlight?: string;
  /** It gets the text as it was logged, and must make it readable. */
  render?(shown: string): ReactNode;
}

const EXCERPTS = 5;
const CONTEXT_CHARACTERS = 120;

/** The surroundings of the first few matches that lie beyond what is shown. */
function excerptsOf(text: string, q: string, shown: number): Span[] {
  const from = Math.max(0, shown - CONTEXT_CHARACTERS);
  const excerpts: Span[] = [];
  for (const [start, end] of text.length > shown ? matchesIn(text.slice(from), q) : []) {
    if (from + end <= Math.max(shown, excerpts.at(-1)?.[1] ?? 0) || excerpts.length === EXCERPTS) continue;
    excerpts.push([from + start - CONTEXT_CHARACTERS, from + end + CONTEXT_CHARACTERS]);
  }
  return excerpts;
}

/** Logged text of any length: any later matches and its beginning at first, and four times as much on each request. */
export function LongText({ text, highlight, render }: Props) {
  const [length, setLength] = useState(DETAIL_CHARACTERS);
  const shown = clip(text, length);
  const excerpts = useMemo(
    () => (highlight ? excerptsOf(text, highlight, length) : []),
    [text, highlight, length],
  );
  return (
    <>
      {excerpts.map(([start, end]) => (
        <span key={start} className="excerpt">
          <small>At character {formatCount(start)}: </small>
          …<StyledText text={text.slice(start, end)} highlight={highlight} />
          {end < text.length && '…'}
        </span>
      ))}
      {render ? render(shown) : <StyledText text={shown} highlight={highlight} />}
      {text.length > length && (
        <button type="button" className="link more" onClick={() => setLength(length * 4)}>
          Show more ({formatCount(text.length - length)} characters left)
        </button>
      )}
    </>
  );
}
