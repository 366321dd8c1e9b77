export { LogsPage as default } from '../features/logs/page/logs-page.tsx';
