// The attributes that the SDK adds to records. docs/reference/sdk-lines.md is the contract.
export const KIND_KEY = 'lanner.kind';
export const TAG_KEY = 'lanner.tag';
export const CONTEXT_KEY = 'lanner.context';
/** False keeps a record off the console. */
export const DISPLAY_KEY = 'lanner.display';
export const LINE_NUMBER_KEY = 'lanner.line_number';
export const JSON_KEY = 'lanner.json';
export const BYTES_KEY = 'lanner.bytes';
/** On a progress line, a checkpoint's status. */
export const STATUS_KEY = 'lanner.status';
export const STACK_KEY = 'exception.stacktrace';
/** Given by the caller of `exception`. */
export const MAX_LINES_KEY = 'maxLines';
export const TRUNCATED_KEY = 'lanner.truncated';
