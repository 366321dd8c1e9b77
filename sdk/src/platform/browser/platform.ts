import { visible } from '../../console/visible.ts';

const page: { location?: { origin: string; pathname: string }; navigator?: { userAgent: string } } =
  globalThis as object;
const { warn } = console;

/** The query and fragment are left out, because they may hold secrets. */
export function describeProcess(): string[] {
  return page.location ? [`Page: ${page.location.origin}${page.location.pathname}`] : [];
}

export function describeSystem(): string[] {
  return page.navigator ? [`System: ${page.navigator.userAgent}`] : [];
}

/** Tells the user something, past a captured console. */
export function say(message: string): void {
  warn('%s', `lanner: ${visible(message)}`);
}
