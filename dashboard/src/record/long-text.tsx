import { type ReactNode, useState } from 'react';
import { DETAIL_CHARACTERS } from '../limits.ts';
import { formatCount } from '../text/count.ts';
import { clip, readable } from '../text/readable.ts';

/** Logged text of any length: its beginning at first, and four times as much on each request. */
export function LongText({ text, render }: { text: string; render?(shown: string): ReactNode }) {
  const [length, setLength] = useState(DETAIL_CHARACTERS);
  const shown = readable(clip(text, length));
  return (
    <>
      {render ? render(shown) : shown}
      {text.length > length && (
        <button type="button" className="link more" onClick={() => setLength(length * 4)}>
          Show more ({formatCount(text.length - length)} characters left)
        </button>
      )}
    </>
  );
}
