import { Box, SimpleGrid, Text } from '@mantine/core';
import { lazy, Suspense, useId, type ReactNode } from 'react';
import type { BacklogResponse } from '#schema';
import { useIsServerSilent } from '../api/slow-reads.js';
import { Loading } from '../parts/loaded.js';
import { Status, type Tone } from '../parts/status.js';
import { duration, figure, inWords } from '../parts/wording.js';
import type { Sampled } from './statuses.js';

const Charts = lazy(() => import('./charts.js'));

const TONES: Record<BacklogResponse['state'], Tone> = {
  current: 'good',
  provisioning: 'busy',
  paused: 'warn',
  lagging: 'bad',
  parked: 'bad',
};

export function State({ of }: { of: BacklogResponse['state'] }): ReactNode {
  if (useIsServerSilent()) return <Status tone="plain">Unknown</Status>;
  return <Status tone={TONES[of]}>{inWords(of)}</Status>;
}

interface FigureProps {
  readonly label: string;
  readonly value: string;
  readonly note: string;
  readonly tone?: Tone | false;
}

export function Figure({ label, value, note, tone }: FigureProps): ReactNode {
  const id = useId();
  return (
    <Box className="card" px="md" py="sm" role="group" aria-labelledby={id}>
      <Text id={id} size="sm" fw={600}>
        {label}
      </Text>
      <div className="figure" data-tone={tone || undefined}>
        {value}
      </div>
      <Text size="xs" c="dimmed">
        {note}
      </Text>
    </Box>
  );
}

/** Shows the three figures of a backlog, and `children` as a fourth. */
export function LagFigures({
  lag,
  children,
}: {
  lag: Sampled<BacklogResponse & { readonly tenantId?: string }>;
  children: ReactNode;
}): ReactNode {
  return (
    <>
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        <Figure
          label="On schedule"
          value={figure(lag.scheduled)}
          note="Waiting out the delay, or a pause"
          tone={lag.scheduled > 0 && 'busy'}
        />
        <Figure
          label="Overdue"
          value={figure(lag.overdue)}
          note="Should have been applied by now"
          tone={lag.overdue > 0 && 'bad'}
        />
        <Figure
          label="Oldest pending"
          value={duration(lag.oldestPendingSeconds * 1000)}
          note="Since it was stored"
        />
        {children}
      </SimpleGrid>
      <Suspense fallback={<Loading />}>
        <Charts log={lag.tenantId} samples={lag.samples} />
      </Suspense>
    </>
  );
}
