import { Group, Text, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Collection } from '#schema';
import { withQuery } from '../api/client.js';
import { useRead } from '../api/queries.js';
import { exportedPage } from './export-button.js';
import { Loaded, Loading } from './loaded.js';
import { PAGE_SIZE, Pager, usePaging } from './paging.js';
import { useRemembered } from './remembered.js';
import { Empty, Rows, type RowsProps } from './rows.js';
import { figure } from './wording.js';

export const TYPING_MS = 250;

/** Every list takes pages of this size. */
const EXPORT_PAGE_SIZE = '100';

interface Shown<Item> extends Pick<RowsProps<Item>, 'label' | 'columns' | 'empty'> {
  /** For an export that holds more than the table does: its columns, and the query that fills them. */
  readonly sheet?: {
    readonly query: Record<string, string>;
    readonly columns: Readonly<Record<string, (item: Item) => unknown>>;
  };
}

function exportPath(path: string, query: Record<string, string> = {}): string {
  const [route = '', search] = path.split('?');
  const options = Object.fromEntries(new URLSearchParams(search));
  return withQuery(route, { ...options, ...query, $top: EXPORT_PAGE_SIZE });
}

export function PagedRows<Item extends { id: string }>({
  path,
  sheet,
  ...shown
}: Shown<Item> & { path: string }): ReactNode {
  const paging = usePaging<Collection<Item>>(
    shown.label,
    withQuery(path, { $top: String(PAGE_SIZE) }),
  );
  const busy = paging.query.isPlaceholderData;
  const exported = paging.exported(
    ({ value }) => exportedPage(value, sheet?.columns ?? shown.columns),
    exportPath(path, sheet?.query),
  );
  return (
    <>
      <Loaded query={paging.query} inset>
        {({ value }) =>
          // An empty page that stands in for another, or comes after others, says nothing of the list.
          value.length === 0 && !busy && paging.onward ? (
            <Empty>Nothing matches in this part. The next page searches further.</Empty>
          ) : value.length === 0 && (busy || paging.back) ? (
            <Loading />
          ) : (
            <Rows {...shown} items={value} keyOf={({ id }) => id} busy={busy} exported={exported} />
          )
        }
      </Loaded>
      <Pager paging={paging} />
    </>
  );
}

interface ListingProps<Item> extends Shown<Item> {
  /** Returns the collection's path, narrowed by the text in the search box. */
  readonly pathFor: (text: string) => string;
  readonly placeholder: string;
  /** The listing is inside a card already. */
  readonly inSection?: boolean;
}

/** A collection that the server searches and pages, so its size does not matter. */
export function Listing<Item extends { id: string }>(props: ListingProps<Item>): ReactNode {
  const { pathFor, placeholder, label, columns, empty, sheet, inSection } = props;
  const [text, setText] = useRemembered<string>(`search of ${label}`, '');
  const search = useDebouncedCallback(setText, TYPING_MS);
  // The count is a request of its own, so that the rows never wait for it.
  const all = useRead<Collection<Item>>(withQuery(pathFor(''), { $count: 'true', $top: '1' }));
  const total = all.data?.['@odata.count'];
  return (
    <div className={inSection ? undefined : 'card'}>
      <Group justify="space-between" px="md" pt={inSection ? 0 : 'sm'} pb="sm">
        <TextInput
          type="search"
          flex="0 1 24rem"
          aria-label={`Search ${label}`}
          placeholder={placeholder}
          maxLength={200}
          leftSection={<IconSearch size={16} />}
          defaultValue={text}
          onChange={(event) => search(event.currentTarget.value.trim())}
        />
        <Text size="sm" c="dimmed">
          {total !== undefined && `${figure(total)} in all`}
        </Text>
      </Group>
      <PagedRows
        path={pathFor(text)}
        label={label}
        columns={columns}
        sheet={sheet}
        empty={text ? `No ${label} match “${text}”.` : empty}
      />
    </div>
  );
}
