/** What the lines of a stack trace or a crash look like, in the languages that people run. */

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => `(?:${source})`).join('|'));

/** The first line of a program's last words. It is an error, whatever was logged before it. */
export const CRASH = anyOf(
  /^(?:panic: |fatal error: |SIG[A-Z]{3,4}: )/, // Go
  /^thread '.*' (?:\(\d+\) )?(?:panicked at |has overflowed its stack)/, // Rust
  /^Exception in thread /, // Java, Python
  /^(?:Unhandled [Ee]xception[.:]|Stack overflow\.$)/, // .NET
  /^(?:PHP )?(?:Fatal|Parse) error: /,
  /^\S+:\d+:in [`'][^']*': .*\([A-Z][\w:]*\)$/, // Ruby
  /^(?:Uncaught [\w$.]+\b|node:\S+:\d+$|(?:file:|\/|[A-Z]:\\)\S*\.[cm]?[jt]sx?:\d+$|\[(?:eval|stdin)\]:\d+$)/, // JavaScript
  /^(?:Internal Server Error: \/|Task exception was never retrieved$|Exception ignored in|Fatal Python error: )/,
);

/** Python's opening, which comes before the exception's name. */
export const TRACEBACK = /^(?:Traceback| {2}\+ Exception Group Traceback) \(most recent call /;

/** In Go a frame is two lines: the function, and then this one. Some shippers lose its indentation. */
export const GO_FRAME = /^\s+\S+\.(?:go|s):\d+(?: |$)|^\S+\.(?:go|s):\d+ \+0x/;
export const GO_FUNCTION = /^(?:created by .*|\S+(?:\(.*\))?)$/;

/** A line that only a stack has. */
export const FRAME = anyOf(
  /^\s+at (?:\S.*(?:\)|:\d+|:line \d+|\])(?: \{)?|<anonymous>)$/, // JavaScript, Java, .NET, Rust
  /^\s+\.\.\. \d+ (?:more|common frames omitted|lines matching)/,
  /^\s+File ".*", line \d+/, // Python
  GO_FRAME,
  /^(?:\s+from |\s*)\S+:\d+:in [`'][^']*'$/, // Ruby
  /^\s+\d+: +(?:0x[\da-f]+ - |[\w<]\S*::|rust_begin_unwind|__rust)/,
  /^#\d+ +(?:\S+\(\d+\): |\{main\}|\[internal function\]|0x[\da-f]+ )/, // PHP, gdb
  /^(?:goroutine \d+ (?:gp=.*)?\[|[Ss]tack (?:back)?trace:$|\[stacktrace\]$|note: run with `RUST_BACKTRACE)/,
);

export const JAVASCRIPT_FRAME = /^\s+at .*:\d+:\d+\)?(?: \{)?$/;

/** After these, the next exception is part of the same event. */
export const CHAIN = /^(?:During handling of the above exception|The above exception was the direct cause)/;

/** Other lines within a stack, or at its end. */
export const CONNECTIVE = anyOf(
  CHAIN,
  /^(?:Caused by: |Next [\w\\]+: |\[previous exception\] |--- End of |\[signal |PC=0x|runtime stack:$)/,
  /^(?:note: Some details are omitted|Node\.js v\d|exit status \d+$|"?\}$|\]$)/,
);

/** After Rust's first line comes the panic's message. */
export const BEFORE_MESSAGE = /^thread '.*panicked at .*:$/;

/** Names an exception by the usual endings. One of any other name is told by the frames below it. */
export const HEADLINE =
  /^[\w$.\\:]*(?:Error|Exception|Throwable|Interrupt|Exit)(?: \[\w+\]| \(0x\w+\))?(?::|$)/;
export const ANY_NAME = /^(?:[\w$]+[.\\])*[A-Z][\w$]*(?:::\w+)*(?: \[\w+\]| \(.*\))?(?::|$)/;

/** Lines that say the level of their event in passing. */
const LEVEL_SAID: [RegExp, string][] = [
  [/^PHP (?:Warning|Deprecated): /, 'WARN'],
  [/^Completed 4\d\d \w/, 'WARN'], // Rails
  [/^(?:Completed 5\d\d \w|http: panic serving )/, 'ERROR'],
];

export function levelSaidBy(text: string): string | undefined {
  return /^[PCh]/.test(text) ? LEVEL_SAID.find(([pattern]) => pattern.test(text))?.[1] : undefined;
}
