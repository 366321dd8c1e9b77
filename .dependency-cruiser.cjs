// The rules of the layout, which docs/contributing.md describes. `npm run lint` checks them.

// dependency-cruiser cannot use TypeScript 7, and does not tell swc that a file has JSX.
const swc = require('@swc/core');

const { parseFileSync } = swc;
swc.parseFileSync = (path, options) => parseFileSync(path, { ...options, tsx: path.endsWith('.tsx') });

module.exports = {
  forbidden: [
    { name: 'import-cycle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'folders-import-each-other',
      severity: 'error',
      scope: 'folder',
      from: { path: '^[^/]+/src/.' },
      to: { circular: true },
    },
    {
      name: 'path-into-another-package',
      severity: 'error',
      from: { path: '^([^/]+)/' },
      to: { dependencyTypes: ['local'], pathNot: '^$1/' },
    },
    {
      name: 'protocol-imports-nothing-of-ours',
      severity: 'error',
      from: { path: '^protocol/' },
      to: { path: '^(?:sdk|collector|cli|hal-bridge|dashboard)/' },
    },
  ],
  options: {
    parser: 'swc',
    includeOnly: '^[^/]+/src/',
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['lanner-source', 'import', 'default'],
      extensions: ['.ts', '.tsx'],
    },
  },
};
