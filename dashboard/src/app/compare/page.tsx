import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Compare · Lanner' };

export { ComparePage as default } from '../../features/compare/compare-page.tsx';
