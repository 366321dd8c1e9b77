/** How settings are spelt in files and variables. */

export { SETTING_KEYS } from './setting-keys.ts';
export { isTable, SDK_SECTION, SHARED_SECTIONS, settingTextOf, type Table } from './setting-tables.ts';
export {
  asList,
  asNumber,
  asSwitch,
  asWord,
  decodeSettings,
  keyOf,
  type Outside,
  type Written,
} from './setting-text.ts';
