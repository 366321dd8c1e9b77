/** The argument of `pinoDestination`, and part of those of the other bridges. */
export interface BridgeOptions {
  /** Adds the file, line and function of each call. Default: the logger's `caller`. */
  caller?: boolean | undefined;
}

/** The argument of `captureConsole`. */
export interface CaptureOptions extends BridgeOptions {
  /** Whether the console goes on printing as before. If not, the logger prints by its own rules. Default: true. */
  echo?: boolean | undefined;
}

/** The argument of `winstonTransport`. */
export interface WinstonOptions extends BridgeOptions {
  /** The lowest of winston's levels to take. Default: that of the winston logger. */
  level?: string | undefined;
  /** Takes uncaught exceptions, as winston's own transports do with this option. Default: false. */
  handleExceptions?: boolean | undefined;
  /** Takes unhandled rejections, likewise. Default: false. */
  handleRejections?: boolean | undefined;
}

/** The result of `pinoDestination`. */
export interface PinoDestination {
  /** Takes a line of pino's JSON. */
  write(line: string): void;
  /** Flushes the logger, and then calls back. */
  flush(done?: () => void): void;
}
