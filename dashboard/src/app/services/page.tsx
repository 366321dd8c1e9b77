import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Services · Lanner' };

export { ServicesPage as default } from '../../features/services/services-page.tsx';
