import { Table, Text, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import { ExportButton, exportedPage, type ExportedPages } from './export-button.js';
import { None } from './facts.js';

/**
 * Maps each heading to its cell. The heading `Actions` is hidden, and its cells sit on the right.
 */
export type Columns<Item> = Readonly<Record<string, (item: Item) => ReactNode>>;

export interface RowsProps<Item> {
  /** What the table holds, for a screen reader. */
  readonly label: string;
  readonly items: readonly Item[];
  readonly columns: Columns<Item>;
  readonly keyOf: (item: Item) => string | number;
  readonly empty: ReactNode;
  readonly busy?: boolean;
  /** What an export holds, if `items` is only one page of the list. */
  readonly exported?: ExportedPages;
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text c="dimmed" size="sm" ta="center" px="md" pt="md" pb="xl">
      {children}
    </Text>
  );
}

export function Rows<Item>(props: RowsProps<Item>): ReactNode {
  const { label, items, columns, keyOf, empty, busy } = props;
  const { exported = () => [exportedPage(items, columns)] } = props;
  if (items.length === 0) return <Empty>{empty}</Empty>;
  const cells = Object.entries(columns);
  return (
    <>
      <div className="rows" role="group" aria-label={label} aria-busy={busy} tabIndex={0}>
        <Table>
          <Table.Thead>
            <Table.Tr>
              {cells.map(([heading]) => (
                <Table.Th key={heading}>
                  {heading === 'Actions' ? <VisuallyHidden>{heading}</VisuallyHidden> : heading}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {items.map((item) => (
              <Table.Tr key={keyOf(item)}>
                {cells.map(([heading, cell]) =>
                  heading === 'Actions' ? (
                    <Table.Td key={heading} className="actions">
                      {cell(item)}
                    </Table.Td>
                  ) : (
                    <Table.Td key={heading} data-heading={heading}>
                      <div>{cell(item) ?? <None />}</div>
                    </Table.Td>
                  ),
                )}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
      <ExportButton label={label} pages={exported} />
    </>
  );
}
