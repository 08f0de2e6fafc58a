/** `npm test` leaves out the tests that have these options. `npm run test:all` runs them too. */
export const SLOW = { tags: ['slow'] };

/** For a test that runs on both back ends. A software adapter takes seconds to compile its kernels. */
export const slowOnGpu = ({ backend }) => (backend === 'gpu' ? SLOW : {});

/** For a test that needs a tool of Linux's. */
export const ON_LINUX = process.platform === 'linux';
