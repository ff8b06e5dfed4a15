import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { exportedPage } from './export-button.js';
import { Section } from './page.js';
import { Rows, type Columns } from './rows.js';
import { figure } from './wording.js';

const MOST_SHOWN = 100;

interface FirstRowsProps<Item> {
  readonly title: string;
  readonly about?: string;
  readonly items: readonly Item[];
  readonly columns: Columns<Item>;
}

/** A section for a list that has been read whole, and may be too long to show. */
export function FirstRows<Item>({ title, about, items, columns }: FirstRowsProps<Item>): ReactNode {
  if (items.length === 0) return null;
  return (
    <Section title={title} about={about}>
      {items.length > MOST_SHOWN && (
        <Text size="xs" c="dimmed" px="md" pb="xs">
          These are the first {MOST_SHOWN}. The export has all {figure(items.length)}.
        </Text>
      )}
      <Rows
        label={title.toLowerCase()}
        items={items.slice(0, MOST_SHOWN)}
        columns={columns}
        keyOf={(item) => items.indexOf(item)}
        empty={null}
        exported={() => [exportedPage(items, columns)]}
      />
    </Section>
  );
}
