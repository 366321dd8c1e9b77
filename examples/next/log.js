// One logger for the server's code. Next.js picks the SDK's build for each runtime.
// npx next dev examples/next, then: curl localhost:3000/nodejs localhost:3000/edge
import { Logger } from '@lanner/sdk';

export const log = new Logger('next-shop');
