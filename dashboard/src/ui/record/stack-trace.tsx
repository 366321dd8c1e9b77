import { readable } from '../text/readable.ts';
import { LongText } from '../tree/long-text.tsx';
import { kindsOf } from './stacks.ts';

/** A frame's function, the folders of its file, and the rest. */
const PLACE = /^(at (?:[^(]*\()?(?:async )?|File "|[^\s@]*@)(\S*[/\\])(.*)$/;

/** Longer lines are not frames that a runtime wrote, and are not worth taking apart. */
const FRAME_CHARACTERS = 1000;

/** The error stands out, and the frames of libraries recede behind the program's own. */
export function StackTrace({ text }: { text: string }) {
  return (
    <div className="stack-trace">
      <LongText text={text} render={linesOf} />
    </div>
  );
}

function linesOf(shown: string) {
  const lines = readable(shown).split('\n');
  return kindsOf(lines).map((kind, number) => {
    const line = lines[number].trimStart();
    const place = kind === 'frame' && line.length < FRAME_CHARACTERS ? PLACE.exec(line) : null;
    return (
      // biome-ignore lint/suspicious/noArrayIndexKey: lines repeat, and never move
      <div key={number} className={kind}>
        {place ? place[1] : line}
        {place && <span className="folders">{place[2]}</span>}
        {place?.[3]}
      </div>
    );
  });
}
