import { Button } from '@mantine/core';
import { IconDownload } from '@tabler/icons-react';
import { useRef, useState, type ReactNode } from 'react';
import { createPortal, flushSync } from 'react-dom';
import { noteFailure, queryClient } from '../api/queries.js';
import { isRepeatedClick } from './action-dialog.js';
import { announce } from './announce.js';
import { cellText } from './cell-text.js';
import { downloadCsv } from './download.js';
import { useIsShown } from './is-shown.js';
import { figure } from './wording.js';

const POLL_MS = 20;

/** Some rows of a list. A cell is a plain value, or an element whose text is taken. */
export interface ExportedPage {
  readonly headings: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

export type ExportedPages = () => AsyncIterable<ExportedPage> | Iterable<ExportedPage>;

/** The heading `Actions` holds buttons, and is left out. */
export function exportedPage<Item>(
  items: readonly Item[],
  columns: Readonly<Record<string, (item: Item) => unknown>>,
): ExportedPage {
  const kept = Object.entries(columns).filter(([heading]) => heading !== 'Actions');
  return {
    headings: kept.map(([heading]) => heading),
    rows: items.map((item) => kept.map(([, cell]) => cell(item))),
  };
}

function isElement(cell: unknown): boolean {
  return Array.isArray(cell) ? cell.some(isElement) : typeof cell === 'object' && cell !== null;
}

/** A cell may read a name of its own, which it shows only once that has come. */
async function cellsHaveLoaded(): Promise<void> {
  const predicate = ({ state }: { state: { data: unknown } }): boolean => state.data === undefined;
  for (let quiet = 0; quiet < 2; quiet = queryClient.isFetching({ predicate }) ? 0 : quiet + 1) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Saves a whole list as CSV. Cells are rendered outside the page, and so say what the table does. */
export function ExportButton({ label, pages }: { label: string; pages: ExportedPages }): ReactNode {
  const [offstage] = useState(() => document.createElement('div'));
  const [elements, setElements] = useState<ReactNode>();
  const [count, setCount] = useState<number>();
  const isRunning = useRef(false);
  const isShown = useIsShown();

  const plain = async ({ rows }: ExportedPage, first: number): Promise<ExportedPage['rows']> => {
    const cells = rows.flat().filter(isElement) as ReactNode[];
    if (cells.length === 0) return rows;
    flushSync(() => setElements(cells.map((cell, at) => <div key={`${first}/${at}`}>{cell}</div>)));
    await cellsHaveLoaded();
    const texts = [...offstage.children].map(cellText).values();
    return rows.map((row) => row.map((cell) => (isElement(cell) ? texts.next().value : cell)));
  };
  const save = async (): Promise<void> => {
    const all: (readonly unknown[])[] = [];
    for await (const page of pages()) {
      if (all.length === 0) all.push(page.headings);
      all.push(...(await plain(page, all.length)));
      if (!isShown()) throw new Error('The list was closed before it was all read.');
      setCount(all.length - 1);
    }
    downloadCsv(label, (await import('#sheets')).csvFile(all));
  };
  const start = async (): Promise<void> => {
    if (isRunning.current) return;
    isRunning.current = true;
    setCount(0);
    await save().catch((failure: Error) => {
      noteFailure(failure);
      announce('failed', `Nothing was exported. ${failure.message}`);
    });
    isRunning.current = false;
    setCount(undefined);
    setElements(undefined);
  };

  return (
    <div className="export">
      <Button
        size="xs"
        variant="default"
        leftSection={<IconDownload size={14} />}
        aria-busy={count !== undefined}
        onClick={(event) => isRepeatedClick(event) || void start()}
      >
        {count === undefined ? 'Export CSV' : `Exporting… ${figure(count)}`}
      </Button>
      {createPortal(elements, offstage)}
    </div>
  );
}
