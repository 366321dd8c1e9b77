export { LogsPage as default } from '../page/logs-page.tsx';
