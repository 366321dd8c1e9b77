/** The options of a test that `npm run test:slow` runs, and `npm test` leaves out. A whole file says `@module-tag slow`. */
export const SLOW = { tags: ['slow'] };
