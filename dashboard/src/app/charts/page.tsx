import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Charts · Lanner' };

export { ChartsPage as default } from '../../features/charts/charts-page.tsx';
