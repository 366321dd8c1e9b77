import type { Metadata } from 'next';

export const metadata: Metadata = { title: 'Boards · Lanner' };

export { BoardsPage as default } from '../../features/boards/boards-page.tsx';
