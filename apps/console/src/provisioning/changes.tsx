import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ProvisioningFinding } from '#schema';

/** The enterprise extension's URN would be longer than all the rest of a line. */
export function shortPath(path: string): string {
  return path.replace(/^urn:ietf:params:scim:schemas:extension:enterprise:2\.0:User:/, '');
}

export function Changes({ of }: { of: ProvisioningFinding['modifiedProperties'] }): ReactNode {
  return of.map(({ displayName, oldValue, newValue }, index) => (
    <Text key={index} size="xs">
      <span className="literal">{shortPath(displayName)}</span>:{' '}
      {oldValue !== null && `${oldValue} → `}
      {newValue ?? '(none)'}{' '}
    </Text>
  ));
}
