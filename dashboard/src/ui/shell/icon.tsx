const PATHS = {
  search: 'M7 12A5 5 0 1 0 7 2a5 5 0 0 0 0 10Zm3.6-1.4L14 14',
  clock: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM8 5v3.2l2 1.3',
  help: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM6.3 6.5A1.7 1.7 0 1 1 8 8.2v.6M8 11v.1',
  chevron: 'm4.5 6.5 3.5 3.5 3.5-3.5',
  up: 'M8 13V3M4 7l4-4 4 4',
  close: 'm4 4 8 8M12 4l-8 8',
  minus: 'M3.5 8h9',
  include: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM5.5 8h5M8 5.5v5',
  exclude: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM5.5 8h5',
  copy: 'M6 6h7.5v7.5H6ZM10 3.5v-1H2.5V10h1',
  link: 'm6.5 9.5 3-3M7 4.5l1-1A3.2 3.2 0 0 1 12.5 8l-1 1M9 11.5l-1 1A3.2 3.2 0 0 1 3.5 8l1-1',
  chart: 'M2.5 2.5v11h11M5 10l2.5-3.5 2.5 2 3-4.5',
  sidebar: 'M2.5 3h11v10h-11ZM6.5 3v10',
  columns: 'M2.5 3h11v10h-11ZM6.2 3v10M9.8 3v10',
  wrap: 'M2.5 4h11M2.5 8h9a2 2 0 0 1 0 4H8m1.5-1.5L8 12l1.5 1.5M2.5 12H5',
  download: 'M8 2.5V10M5 7l3 3 3-3M3 13h10',
  bookmark: 'M4 2.5h8v11l-4-3-4 3Z',
  pencil: 'm3 13 .6-2.8 7.2-7.2L13 5.2l-7.2 7.2Z',
  trash: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
  back: 'M13 8H3M7 4 3 8l4 4',
  warning: 'M8 2.5 14 13H2ZM8 6.8v2.7M8 11.2v.1',
  zoom: 'M7 12A5 5 0 1 0 7 2a5 5 0 0 0 0 10Zm3.6-1.4L14 14M5 7h4M7 5v4',
  logs: 'M2.5 4h11M2.5 8h8M2.5 12h5',
  traces: 'M2 4h9M5 8h9M8 12h4',
  services: 'M2 6.5h3.5v3H2ZM10.5 2.5H14v3h-3.5ZM10.5 10.5H14v3h-3.5ZM5.5 8H8m2.5-4H8v8h2.5',
  flag: 'M3.5 14V2.5h9l-2 3 2 3h-9',
  chip: 'M4.5 4.5h7v7h-7ZM6.5 2v2.5M9.5 2v2.5M6.5 11.5V14M9.5 11.5V14M2 6.5h2.5M2 9.5h2.5M11.5 6.5H14M11.5 9.5H14',
  pulse: 'M1.5 8h3L6.5 3l3 10 2-5h3',
  database: 'M3 4c0-2.4 10-2.4 10 0S3 6.4 3 4v8c0 2.4 10 2.4 10 0V4M3 8c0 2.4 10 2.4 10 0',
  queue: 'M2 5h12v6H2ZM6 5v6M10 5v6',
  globe: 'M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM2 8h12M8 2c-3 3.5-3 8.5 0 12 3-3.5 3-8.5 0-12',
  compare: 'M3 13V8M6 13V3M10 13V9.5M13 13V7',
  board: 'M2.5 2.5h4.5v6H2.5ZM9 2.5h4.5v3H9ZM9 7.5h4.5v6H9ZM2.5 10.5H7v3H2.5Z',
  pin: 'M6 2.5h4M6.5 2.5v4L4 9.5h8L9.5 6.5v-4M8 9.5V14',
  plus: 'M3.5 8h9M8 3.5v9',
  upload: 'M8 10V2.5M5 5.5l3-3 3 3M3 13h10',
  more: 'M3.5 8h.1M8 8h.1M12.5 8h.1',
  corner: 'M12.5 7 7 12.5M12.5 10.5l-2 2',
  check: 'm3.5 8.5 3 3 6-7',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
