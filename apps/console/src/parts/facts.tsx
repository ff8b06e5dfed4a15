import { ActionIcon, Group, Text } from '@mantine/core';
import { useClipboard } from '@mantine/hooks';
import { IconCheck, IconCopy } from '@tabler/icons-react';
import { Fragment, type ReactNode } from 'react';

export function None({ children = '—' }: { children?: ReactNode }): ReactNode {
  return (
    <Text span inherit c="dimmed" data-none={children === '—' || undefined}>
      {children}
    </Text>
  );
}

export function Facts({ of }: { of: Readonly<Record<string, ReactNode>> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(of).map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value ?? <None />}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function CopyButton({ value, what }: { value: string; what: string }): ReactNode {
  const { copy, copied } = useClipboard();
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size="sm"
      aria-label={copied ? 'Copied' : `Copy ${what}`}
      onClick={() => copy(value)}
    >
      {copied ? <IconCheck size={15} /> : <IconCopy size={15} />}
    </ActionIcon>
  );
}

/** A value that someone will paste elsewhere. */
export function Copyable({ value, what }: { value: string; what: string }): ReactNode {
  return (
    <Group gap={4} wrap="nowrap">
      <span className="literal">{value}</span>
      <CopyButton value={value} what={what} />
    </Group>
  );
}
