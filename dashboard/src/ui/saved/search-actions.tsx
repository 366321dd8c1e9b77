import { changed, hrefTo } from '../query/address.ts';
import type { PageSignal, Search } from '../query/search.ts';
import { Icon } from '../shell/icon.tsx';
import { Menu } from '../shell/menu.tsx';
import { PinMenu } from './pin-menu.tsx';
import { SavedSearches, savedPartOf } from './saved-searches.tsx';

/** What a toolbar offers to do with its page's search. */
export function SearchActions({ page, search }: { page: PageSignal; search: Search }) {
  const title = search.q || search.regex || (page === 'logs' ? 'All records' : 'All traces');
  return (
    <>
      <a
        className="button quiet"
        aria-label="What sets these apart"
        title="Compare these with the others, or with the period before"
        href={hrefTo('compare', { ...search, signal: page === 'logs' ? '' : page })}
      >
        <Icon name="compare" />
        <span className="label">What sets these apart</span>
      </a>
      <PinMenu panel={() => ({ title, page, address: changed('', savedPartOf(location.search)) })} />
      <Menu label="Saved" icon="bookmark">
        {(close) => <SavedSearches page={page} onOpen={close} />}
      </Menu>
    </>
  );
}
