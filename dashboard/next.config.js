import { fileURLToPath } from 'node:url';

/** @type {import('next').NextConfig} */
export default {
  output: 'export',
  // Relative, so that a reverse proxy may serve the pages under any path. Every page must then be at the top level.
  assetPrefix: '.',
  // Strict mode runs each effect twice in development, and a feed that is closed stays closed.
  reactStrictMode: false,
  // The build is part of a user's first start. `npm run typecheck` checks the types.
  typescript: { ignoreBuildErrors: true },
  // Without it, a lock file in a folder above the checkout would be taken for the workspace's.
  turbopack: { root: fileURLToPath(new URL('..', import.meta.url)) },
  // These two would write into the checkout and look for upgrades over the network.
  agentRules: false,
  experimental: { agentUpgrade: false },
};
