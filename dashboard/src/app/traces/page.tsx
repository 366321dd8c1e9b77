import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Traces · Lanner' };

export { TracesPage as default } from '../../features/traces/traces-page.tsx';
