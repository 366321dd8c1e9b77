import type { TraceResponse } from '@lanner/protocol/api-types';
import { buildTree, formatElapsed } from '@lanner/protocol/traces';
import { type ReactNode, useDeferredValue, useEffect, useMemo, useRef, useState } from 'react';
import { CELL_CHARACTERS, ROW_CHARACTERS } from '../../../limits.ts';
import { TopBar } from '../../../ui/nav/top-bar.tsx';
import { seriesColour } from '../../../ui/plot/palette.ts';
import { navigate, useParameter } from '../../../ui/query/address.ts';
import { CopyAction } from '../../../ui/shell/copy-action.tsx';
import { Icon } from '../../../ui/shell/icon.tsx';
import { useShortcuts } from '../../../ui/shell/use-shortcuts.ts';
import { formatAmount, formatCount } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { formatTime, useZone } from '../../../ui/text/time.ts';
import { BackLink, CLOSED, hrefOfLogs } from '../links/links.tsx';
import { SpanPanel } from '../span/span-panel.tsx';
import { findIn } from './find.ts';
import type { Period } from './ruler.tsx';
import { placeOf, useWaterfall } from './use-waterfall.ts';
import { Waterfall } from './waterfall.tsx';

/** A trace that has spans. */
export function TraceView({ trace, notices }: { trace: TraceResponse; notices: ReactNode }) {
  const { traceId, spans, logs } = trace;
  const tree = useMemo(() => buildTree(spans, logs), [spans, logs]);
  const state = useWaterfall(tree);
  const { hasLogs, opened } = state;
  const showsPath = useParameter('path') !== 'off';
  const zone = useZone();
  const findBox = useRef<HTMLInputElement>(null);
  const [zoom, setZoom] = useState<Period>();
  const [typed, setTyped] = useState('');
  const sought = useDeferredValue(typed);
  const matches = useMemo(() => findIn(tree, sought, hasLogs), [tree, sought, hasLogs]);
  const matched = useMemo(
    () => (sought.trim() ? new Set(matches.map(({ key }) => key)) : undefined),
    [sought, matches],
  );
  const errors = useMemo(() => tree.nodes.filter(({ span }) => span.status === 'error').map(placeOf), [tree]);
  const colours = useMemo(
    () =>
      new Map(
        [...new Set(tree.nodes.map(({ span }) => span.service))].map((service, index) => [
          service,
          seriesColour(index),
        ]),
      ),
    [tree],
  );
  const root = (tree.roots.find(({ warnings }) => !warnings.includes('orphan')) ?? tree.roots[0]).span;

  useEffect(() => {
    document.title = `${oneLine(root.name, CELL_CHARACTERS)} · Lanner`;
  }, [root.name]);
  const closePanel = () => navigate({ span: '', log: '' }, 'replace');
  const togglePath = () => navigate({ path: showsPath ? 'off' : '' }, 'replace');
  const toggleLogs = () => navigate({ logs: hasLogs ? 'off' : '' }, 'replace');
  useShortcuts({
    '/': () => findBox.current?.select(),
    n: () => state.cycle(matches, 1),
    N: () => state.cycle(matches, -1),
    e: () => state.cycle(errors, 1),
    z: () => setZoom(state.periodAtCursor()),
    0: () => setZoom(undefined),
    c: togglePath,
    l: toggleLogs,
    '[': () => state.setAllOpen(false),
    ']': () => state.setAllOpen(true),
    Escape: () => (opened ? closePanel() : navigate(CLOSED)),
  });

  const matchNumber = matches.findIndex(({ key }) => key === state.rows[state.index]?.key) + 1;
  const tool = (label: string, key: string, onClick: () => void, isPressed?: boolean) => (
    <button
      type="button"
      className="button quiet"
      title={`${label} (${key})`}
      aria-pressed={isPressed}
      onClick={onClick}
    >
      {label}
    </button>
  );
  return (
    <>
      <TopBar page="traces">
        <BackLink />
        <h2 className="trace-title">
          <bdi className="clipped">{oneLine(root.name, ROW_CHARACTERS) || '(no name)'}</bdi>{' '}
          <small>
            {formatElapsed(tree.durationMs)} · {formatAmount(spans.length, 'span')} ·{' '}
            {formatAmount(colours.size, 'service')} ·{' '}
            <time dateTime={tree.time}>{formatTime(Date.parse(tree.time), zone)}</time>
          </small>
        </h2>
        <div className="trace-actions">
          {errors.length > 0 && (
            <button
              type="button"
              className="error-count"
              title="Go to the next error (e)"
              onClick={() => state.cycle(errors, 1)}
            >
              {formatAmount(errors.length, 'error')}
            </button>
          )}
          {logs.length > 0 && (
            <a className="button quiet" href={hrefOfLogs(traceId)}>
              <Icon name="logs" />
              {formatAmount(logs.length, 'log record')}
            </a>
          )}
          <CopyAction
            label={`Copy the trace id ${traceId.slice(0, 8)}`}
            caption={traceId.slice(0, 8)}
            text={() => traceId}
          />
        </div>
      </TopBar>
      <main className="searching">
        <div className="toolbar trace-tools">
          <input
            ref={findBox}
            className="text-field"
            aria-label="Find in the trace"
            placeholder="Find in the trace"
            spellCheck={false}
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
            onKeyDown={({ key, shiftKey, currentTarget }) => {
              if (key === 'Enter') state.cycle(matches, shiftKey ? -1 : 1);
              if (key === 'Escape') currentTarget.blur();
            }}
          />
          <output>
            {matched &&
              (matchNumber > 0
                ? `${formatCount(matchNumber)} of ${formatCount(matches.length)}`
                : `${formatCount(matches.length)} found`)}
          </output>
          {zoom && tool('Zoom out', '0', () => setZoom(undefined))}
          {tool('Critical path', 'c', togglePath, showsPath)}
          {logs.length > 0 && tool('Log records', 'l', toggleLogs, hasLogs)}
          {tool('Fold all', '[', () => state.setAllOpen(false))}
          {tool('Unfold all', ']', () => state.setAllOpen(true))}
        </div>
        {notices}
        <div className="panes">
          <Waterfall
            state={state}
            look={{ traceId, tree, period: zoom ?? [0, tree.durationMs], colours, showsPath, matched }}
            onZoom={setZoom}
          />
          {opened && (
            <SpanPanel
              key={opened.span.id}
              node={opened}
              tree={tree}
              onZoom={() => setZoom([opened.startMs, opened.endMs])}
              onClose={closePanel}
            />
          )}
        </div>
      </main>
    </>
  );
}
