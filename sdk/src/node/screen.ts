import { type Look, lookOf } from '../console/look.ts';
import { isDisplayed } from '../console/page.ts';
import type { Screen } from '../otel/screen.ts';
import { ownConsole } from './own-console.ts';
import { say } from './platform.ts';

/** Standard output and standard error, without the worker. */
export function nodeScreen(settings: Look): Screen {
  return {
    look: lookOf(settings),
    print(record, service, look) {
      if (!isDisplayed(record, look)) return 'hidden';
      ownConsole().add(record, look, service);
      return ownConsole().send() ? 'printed' : 'lost';
    },
    showStatus: (text, look) => ownConsole().status(text, look),
    say,
  };
}
