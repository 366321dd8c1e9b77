/** The lines of a stack, with at most `maxFrames` after those that hold the error's message. */
export function stackLines(stack: string, message: string, maxFrames: number | undefined): string[] {
  const lines = stack.split(/\r?\n/);
  const heading = startsWithMessage(stack, message) ? message.split('\n').length : 0;
  const hidden = lines.length - heading - (maxFrames ?? lines.length);
  return hidden > 0 ? [...lines.slice(0, -hidden), `    ... ${hidden} more`] : lines;
}

/** V8 starts a stack with the error's name and message. Firefox and Safari give the frames alone. */
export function startsWithMessage(stack: string, message: string): boolean {
  const separator = stack.indexOf(': ');
  const isInFirstLine = separator >= 0 && !stack.slice(0, separator).includes('\n');
  return message === ''
    ? /^\w+\r?(?:\n|$)/.test(stack)
    : isInFirstLine && stack.startsWith(message, separator + 2);
}
