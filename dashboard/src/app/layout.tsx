import type { Metadata, Viewport } from 'next';
import type { ReactNode } from 'react';
import { SignedIn } from '../ui/shell/sign-in.tsx';
import '../ui/shell/theme.css';
import '../ui/shell/controls.css';

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20">
<rect width="20" height="20" rx="5" fill="#4f5bd5"/>
<path d="M5.5 6.5h9M5.5 10h6M5.5 13.5h3" stroke="#fff" stroke-width="1.8" stroke-linecap="round"/></svg>`;

export const metadata: Metadata = {
  title: 'Lanner',
  icons: `data:image/svg+xml,${encodeURIComponent(ICON)}`,
};

export const viewport: Viewport = { colorScheme: 'light dark' };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <SignedIn>{children}</SignedIn>
        <noscript>The dashboard needs JavaScript.</noscript>
      </body>
    </html>
  );
}
