import { Button, Group, Text } from '@mantine/core';
import { keepPreviousData, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Collection } from '#schema';
import { request } from '../api/client.js';
import { useRead } from '../api/queries.js';
import type { ExportedPage, ExportedPages } from './export-button.js';
import { useRemembered } from './remembered.js';

export const PAGE_SIZE = 25;

export interface Paging<Page> {
  readonly query: UseQueryResult<Page>;
  readonly number: number;
  readonly back: (() => void) | undefined;
  readonly onward: (() => void) | undefined;
  /** Every page, for `exported` of `Rows`. `from` may ask for larger pages, or for more of each item. */
  readonly exported: (rowsOf: (page: Page) => ExportedPage, from?: string) => ExportedPages;
}

/** Drops a link's origin. That is the public one, which need not be where this page came from. */
function nextLinkOf({ '@odata.nextLink': link }: Collection<unknown>): string | undefined {
  return link?.slice(new URL(link).origin.length);
}

/** Every item of a collection, whose pages `get` reads. */
export async function allItems<Item>(
  first: string,
  get: (path: string) => Promise<Collection<Item>>,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let path: string | undefined = first; path;) {
    const page = await get(path);
    items.push(...page.value);
    path = nextLinkOf(page);
  }
  return items;
}

/**
 * Reads a collection one page at a time, by the server's cursors. A change of `first` starts over.
 * `name` tells the collection from the others on the screen.
 */
export function usePaging<Page extends Collection<unknown>>(
  name: string,
  first: string,
  nextOf: (page: Page) => string | undefined = nextLinkOf,
): Paging<Page> {
  const { tenant } = useParams();
  const [visited, setVisited] = useRemembered(`pages of ${name}`, [first]);
  const query = useRead<Page>(visited.at(-1), { placeholderData: keepPreviousData });
  const next = query.data && nextOf(query.data);
  const back = visited.length > 1 ? () => setVisited(visited.slice(0, -1)) : undefined;
  const isEmptied = query.data?.value.length === 0 && !query.isFetching && !next;
  if (visited[0] !== first) setVisited([first]);
  else if (isEmptied) back?.();
  return {
    query,
    number: visited.length,
    back,
    exported: (rowsOf, from = first) =>
      async function* () {
        for (let path: string | undefined = from; path;) {
          const page: Page = await request<Page>('GET', path, { tenant });
          yield rowsOf(page);
          path = nextOf(page);
        }
      },
    // While the previous page stands in for the one that is loading, its link must not be followed.
    onward: next ? () => query.isPlaceholderData || setVisited([...visited, next]) : undefined,
  };
}

export function Pager<Page>({ paging }: { paging: Paging<Page> }): ReactNode {
  const { number, back, onward } = paging;
  if (!back && !onward) return null;
  return (
    <Group
      className="pager"
      justify="flex-end"
      gap="xs"
      px="md"
      py="xs"
      style={{ borderTop: '1px solid var(--rule)' }}
    >
      <Text size="xs" c="dimmed" aria-live="polite">
        Page {number}
      </Text>
      <Button size="xs" variant="default" disabled={!back} onClick={back}>
        Previous
      </Button>
      <Button size="xs" variant="default" disabled={!onward} onClick={onward}>
        Next
      </Button>
    </Group>
  );
}
