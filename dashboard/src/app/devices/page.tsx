import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Devices · Lanner' };

export { DevicesPage as default } from '../../features/devices/devices-page.tsx';
