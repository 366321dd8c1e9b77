import type { Panel } from '@lanner/protocol/api-types';
import { PANEL_SIZES } from '@lanner/protocol/limits';
import { type CSSProperties, type KeyboardEvent, type PointerEvent, useRef, useState } from 'react';
import { CELL_CHARACTERS } from '../../limits.ts';
import { hrefTo } from '../../ui/query/address.ts';
import type { Search } from '../../ui/query/search.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { Menu } from '../../ui/shell/menu.tsx';
import { SettledField } from '../../ui/shell/settled-field.tsx';
import { oneLine } from '../../ui/text/readable.ts';
import { addressOf, CONTENTS } from './panel-contents.tsx';

type Size = Pick<Panel, 'width' | 'height'>;

const RESIZING_KEYS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const within = (side: keyof Size, size: number): number =>
  Math.max(PANEL_SIZES[side].min, Math.min(PANEL_SIZES[side].max, Math.round(size)));
const sized = (width: number, height: number): Size => ({
  width: within('width', width),
  height: within('height', height),
});

interface Props {
  panels: Panel[];
  search: Search;
  restMs: number | undefined;
  /** Without one, the board can only be read. */
  onChange: ((panels: Panel[]) => void) | undefined;
}

export function PanelGrid({ panels, search, restMs, onChange }: Props) {
  const dragged = useRef<number>(undefined);
  const move = (from: number, to: number) =>
    onChange?.(panels.toSpliced(from, 1).toSpliced(to, 0, panels[from]));
  // A panel keeps its identity, and its answer, when it moves.
  const contents = panels.map(({ page, address }) => page + address);
  const keyAt = (place: number) =>
    `${contents.slice(0, place).filter((each) => each === contents[place]).length} ${contents[place]}`;
  return (
    <div className="panel-grid">
      {panels.map((panel, place) => (
        <PanelFrame
          key={keyAt(place)}
          {...{ panel, search, restMs }}
          editing={
            onChange && {
              change: (change) => onChange(panels.with(place, { ...panel, ...change })),
              remove: () => onChange(panels.toSpliced(place, 1)),
              earlier: place > 0 ? () => move(place, place - 1) : undefined,
              later: place < panels.length - 1 ? () => move(place, place + 1) : undefined,
              pickUp(isHeld) {
                dragged.current = isHeld ? place : undefined;
              },
              drop: () =>
                dragged.current !== undefined && dragged.current !== place && move(dragged.current, place),
            }
          }
        />
      ))}
    </div>
  );
}

interface Editing {
  change(change: Partial<Panel>): void;
  remove(): void;
  earlier: (() => void) | undefined;
  later: (() => void) | undefined;
  pickUp(isHeld: boolean): void;
  drop(): void;
}

function PanelFrame({
  panel,
  search,
  restMs,
  editing,
}: Pick<Props, 'search' | 'restMs'> & { panel: Panel; editing: Editing | undefined }) {
  const frame = useRef<HTMLElement>(null);
  const [pulled, setPulled] = useState<Size & { from: DOMRect }>();
  const { width, height } = pulled ?? panel;
  const [address, Contents] = [addressOf(panel, search), CONTENTS[panel.page]];
  const parameters = new URLSearchParams(address);
  const title = oneLine(panel.title, CELL_CHARACTERS) || '(no title)';
  const pull = ({ clientX, clientY }: PointerEvent): void => {
    const from = pulled?.from;
    if (from)
      setPulled({
        from,
        ...sized(
          ((clientX - from.left) / from.width) * panel.width,
          ((clientY - from.top) / from.height) * panel.height,
        ),
      });
  };
  const resizeByKey = (event: KeyboardEvent): void => {
    const step = RESIZING_KEYS[event.key];
    if (!step) return;
    event.preventDefault();
    editing?.change(sized(width + step[0], height + step[1]));
  };
  return (
    <section
      ref={frame}
      className="panel"
      aria-label={title}
      style={{ '--width': width, '--height': height } as CSSProperties}
      onDragOver={(event) => editing && event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        editing?.drop();
      }}
    >
      {/* biome-ignore lint/a11y/noStaticElementInteractions: its menu moves it too */}
      <header
        draggable={Boolean(editing)}
        onDragStart={() => editing?.pickUp(true)}
        onDragEnd={() => editing?.pickUp(false)}
      >
        <h2 className="clipped">
          <a
            draggable={false}
            href={hrefTo(
              panel.page,
              Object.fromEntries([...parameters.keys()].map((name) => [name, parameters.getAll(name)])),
            )}
          >
            <bdi>{title}</bdi>
          </a>
        </h2>
        {editing && (
          <Menu label="Edit the panel" icon="more">
            {(close) => (
              <>
                <form onSubmit={(event) => event.preventDefault()}>
                  <SettledField
                    aria-label="Title"
                    value={panel.title}
                    onChange={(text) => editing.change({ title: text })}
                  />
                </form>
                {Object.entries({
                  'Move earlier': editing.earlier,
                  'Move later': editing.later,
                  Remove: editing.remove,
                }).map(
                  ([label, act]) =>
                    act && (
                      <button
                        key={label}
                        type="button"
                        className="menu-item"
                        onClick={() => {
                          close();
                          act();
                        }}
                      >
                        {label}
                      </button>
                    ),
                )}
              </>
            )}
          </Menu>
        )}
      </header>
      <Contents address={address} restMs={restMs} />
      {editing && (
        <button
          type="button"
          className="panel-corner"
          aria-label="Resize, with the arrow keys"
          title="Drag to resize"
          onKeyDown={resizeByKey}
          onPointerDown={({ currentTarget, pointerId }) => {
            currentTarget.setPointerCapture(pointerId);
            if (frame.current) setPulled({ width, height, from: frame.current.getBoundingClientRect() });
          }}
          onPointerMove={pull}
          onPointerCancel={() => setPulled(undefined)}
          onPointerUp={() => {
            if (width !== panel.width || height !== panel.height) editing.change({ width, height });
            setPulled(undefined);
          }}
        >
          <Icon name="corner" />
        </button>
      )}
    </section>
  );
}
