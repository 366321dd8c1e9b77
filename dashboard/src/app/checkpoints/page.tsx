import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Checkpoints · Lanner' };

export { CheckpointsPage as default } from '../../features/checkpoints/checkpoints-page.tsx';
