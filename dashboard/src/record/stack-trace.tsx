import { LongText } from './long-text.tsx';

/** A frame of JavaScript, Java, .NET or Python. */
const FRAME = /^\s+(?:at |File ")/;
const LIBRARY = /node_modules|node:|site-packages|\bat (?:java|javax|jdk|sun|System)\./;

function kindOf(line: string): string {
  if (!FRAME.test(line)) return /^\s/.test(line) ? 'frame' : 'heading';
  return LIBRARY.test(line) ? 'frame library' : 'frame';
}

/** The error stands out, and the frames of libraries recede behind the program's own. */
export function StackTrace({ text }: { text: string }) {
  const render = (shown: string) =>
    shown.split('\n').map((line, number) => (
      // biome-ignore lint/suspicious/noArrayIndexKey: lines repeat, and never move
      <div key={number} className={kindOf(line)}>
        {line.trimStart()}
      </div>
    ));
  return (
    <div className="stack-trace">
      <LongText text={text} render={render} />
    </div>
  );
}
