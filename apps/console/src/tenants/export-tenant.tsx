import { Button, List, Stack, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { ExportResponse } from '#schema';
import { exchange } from '../api/client.js';
import { noteFailure } from '../api/queries.js';
import { isRepeatedClick } from '../parts/action-dialog.js';
import { download } from '../parts/download.js';
import { Failure } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { useSession } from '../session/session.js';

export function ExportTenant({ id, domain }: { id: string; domain: string }): ReactNode {
  const isOperator = !useSession().viewer.tenantId;
  const [state, setState] = useState<'reading' | Error | ExportResponse>();
  const save = async (): Promise<void> => {
    setState('reading');
    try {
      const path = `/ops/v1/tenants/${id}/export`;
      const { result } = await exchange<ExportResponse>('GET', path, {});
      download(`${domain}.yaml`, 'application/yaml', result.text);
      setState(result);
    } catch (failure) {
      noteFailure(failure);
      setState(failure as Error);
    }
  };
  const button = (
    <Button
      size="xs"
      variant="default"
      aria-busy={state === 'reading'}
      onClick={(event) => isRepeatedClick(event) || state === 'reading' || void save()}
    >
      {state === 'reading' ? 'Exporting…' : 'Export tenant'}
    </Button>
  );
  return (
    <Section title="Export" padded actions={isOperator && button}>
      <Stack gap="xs">
        <Text size="sm">
          An export is a file without secrets, from which <code>tenantry apply</code> makes an equal
          tenant.{' '}
          {!isOperator && (
            <>
              The operator can save it here, and a client can with <code>tenantry export</code>.
            </>
          )}
        </Text>
        {state instanceof Error && <Failure error={state} />}
        {typeof state === 'object' && 'omissions' in state && (
          <div role="status">
            <Text size="sm" fw={600}>
              {domain}.yaml does not hold:
            </Text>
            <List size="sm" style={{ overflowWrap: 'anywhere' }}>
              {state.omissions.map((each) => (
                <List.Item key={each}>{each}</List.Item>
              ))}
            </List>
          </div>
        )}
      </Stack>
    </Section>
  );
}
