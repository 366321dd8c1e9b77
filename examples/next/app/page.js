'use client';
import { Logger } from '@lanner/sdk';

// A page that is not on localhost needs the option endpoint, or it only prints.
const log = new Logger('next-shop-page');

export default function Page() {
  return (
    <button type="button" onClick={() => log.info('clicked')}>
      Log
    </button>
  );
}
