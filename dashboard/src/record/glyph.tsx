const PATHS = {
  include: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM5.5 8h5M8 5.5v5',
  exclude: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM5.5 8h5',
  copy: 'M6 6h7.5v7.5H6ZM10 3.5v-1H2.5V10h1',
  link: 'm6.5 9.5 3-3M7 4.5l1-1A3.2 3.2 0 0 1 12.5 8l-1 1M9 11.5l-1 1A3.2 3.2 0 0 1 3.5 8l1-1',
  chart: 'M2.5 2.5v11h11M5 10l2.5-3.5 2.5 2 3-4.5',
  trash: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
};

export type GlyphName = keyof typeof PATHS;

/** The icons of actions on a value, drawn like those of the shell. */
export function Glyph({ name }: { name: GlyphName }) {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
