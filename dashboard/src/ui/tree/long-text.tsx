import { type ReactNode, useState } from 'react';
import { DETAIL_CHARACTERS } from '../../limits.ts';
import { formatCount } from '../text/count.ts';
import { clip } from '../text/readable.ts';
import { StyledText } from '../text/styled-text.tsx';

interface Props {
  text: string;
  /** A query, whose matches are marked. */
  highlight?: string;
  /** It gets the text as it was logged, and must make it readable. */
  render?(shown: string): ReactNode;
}

/** Logged text of any length: its beginning at first, and four times as much on each request. */
export function LongText({ text, highlight, render }: Props) {
  const [length, setLength] = useState(DETAIL_CHARACTERS);
  const shown = clip(text, length);
  return (
    <>
      {render ? render(shown) : <StyledText text={shown} highlight={highlight} />}
      {text.length > length && (
        <button type="button" className="link more" onClick={() => setLength(length * 4)}>
          Show more ({formatCount(text.length - length)} characters left)
        </button>
      )}
    </>
  );
}
