export { type Cfg, parseCfg } from './cfg.ts';
