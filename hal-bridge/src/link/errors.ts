export type BoardErrorCode =
  /** A wrong pin or value. Nothing was sent. */
  | 'invalid'
  /** The board's protocol has no such command. */
  | 'unsupported'
  | 'port_missing'
  | 'port_busy'
  | 'port_forbidden'
  | 'port_failed'
  /** The port is open, and nothing on it speaks a known protocol. */
  | 'no_answer'
  | 'timeout'
  /** The board was unplugged, or closed. */
  | 'lost'
  | 'flash_failed';

/** Its message is one line, with the cause and what to do. */
export class BoardError extends Error {
  override readonly name = 'BoardError';
  readonly code: BoardErrorCode;

  constructor(code: BoardErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
