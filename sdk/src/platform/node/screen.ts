import { isDisplayed } from '../../console/page.ts';
import type { Screen } from '../../console/screen.ts';
import { type Look, lookOf } from '../../settings/look.ts';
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
