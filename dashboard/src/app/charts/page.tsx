import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Charts · Lanner' };

export { ChartsPage as default } from '../../charts/charts-page.tsx';
