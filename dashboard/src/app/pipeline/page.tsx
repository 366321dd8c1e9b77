import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Pipeline · Lanner' };

export { PipelinePage as default } from '../../features/pipeline/pipeline-page.tsx';
