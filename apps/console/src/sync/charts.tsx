import { AreaChart, type AreaChartSeries } from '@mantine/charts';
import { Group, SegmentedControl, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { Section } from '../parts/page.js';
import { pointsOf, type Point } from './chart-points.js';
import type { Sample } from './samples.js';
import { useLagHistory } from './statuses.js';

const SHORTEST_SPAN_MS = 30_000;
const PERIODS = [
  { value: '10m', label: '10 minutes', ms: 600_000 },
  { value: '1h', label: '1 hour', ms: 3_600_000 },
  { value: '24h', label: '24 hours', ms: 86_400_000 },
] as const;
const [, DEFAULT_PERIOD] = PERIODS;

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });
const dayAndClock = new Intl.DateTimeFormat(undefined, {
  weekday: 'short',
  hour: '2-digit',
  minute: '2-digit',
  hourCycle: 'h23',
});
const compact = new Intl.NumberFormat('en', { notation: 'compact' });

interface ChartProps {
  readonly title: string;
  readonly unit: string;
  readonly points: readonly Point[];
  readonly series: (AreaChartSeries & { name: keyof Point })[];
  readonly stacked?: boolean;
}

function Chart({ title, unit, points, series, stacked }: ChartProps): ReactNode {
  const end = points.at(-1)?.at ?? 0;
  const start = Math.min(points[0]?.at ?? end, end - SHORTEST_SPAN_MS);
  const time = end - start > DEFAULT_PERIOD.ms ? dayAndClock : clock;
  const legend = series.map(({ name, label, color }) => (
    <Group key={name} gap={4}>
      <svg width={8} height={8} aria-hidden>
        <circle cx={4} cy={4} r={4} fill={color} />
      </svg>
      <Text size="xs">{label}</Text>
    </Group>
  ));
  return (
    <Section title={title} about={unit} padded>
      <AreaChart
        h={120}
        data={[...points]}
        dataKey="at"
        series={series}
        type={stacked ? 'stacked' : 'default'}
        curveType="linear"
        withDots={false}
        connectNulls={false}
        tickLine="none"
        areaChartProps={{ title: `${title}: ${unit}` }}
        xAxisProps={{
          type: 'number',
          domain: [start, end],
          ticks: [start, (start + end) / 2, end],
          interval: 'preserveStartEnd',
          tickFormatter: (at: number) => time.format(at),
        }}
        yAxisProps={{
          width: 36,
          allowDecimals: false,
          tickCount: 3,
          tickFormatter: (value: number) => compact.format(value),
        }}
        tooltipProps={{ labelFormatter: (at) => typeof at === 'number' && time.format(at) }}
      />
      <Group justify="center" gap="sm" mt={4}>
        {legend}
      </Group>
    </Section>
  );
}

/**
 * The charts are loaded on demand, because their library is as large as the rest of the console.
 */
export default function Charts({
  log,
  samples,
}: {
  log?: string;
  samples: readonly Sample[];
}): ReactNode {
  const [search, setSearch] = useSearchParams();
  const period = PERIODS.find(({ value }) => value === search.get('period')) ?? DEFAULT_PERIOD;
  const { data: history, error } = useLagHistory(log);
  const points = pointsOf(history, samples, period.ms);
  return (
    <>
      <Group justify="space-between" gap="xs">
        <Text size="xs" c="dimmed">
          {error
            ? 'The earlier samples could not be read, so the charts may be incomplete.'
            : 'The server takes a sample every minute. A break in a line is a time without one.'}
        </Text>
        <SegmentedControl
          size="xs"
          aria-label="Period of the charts"
          data={PERIODS.map(({ value, label }) => ({ value, label }))}
          value={period.value}
          onChange={(value) => setSearch({ period: value }, { replace: true })}
        />
      </Group>
      <SimpleGrid cols={{ base: 1, md: 3 }}>
        <Chart
          title="Pending"
          unit="Events"
          points={points}
          stacked
          series={[
            { name: 'overdue', label: 'Overdue', color: 'var(--bad)' },
            { name: 'scheduled', label: 'On schedule', color: 'var(--busy)' },
          ]}
        />
        <Chart
          title="Lag"
          unit="Seconds"
          points={points}
          series={[{ name: 'oldestSeconds', label: 'Oldest pending event', color: 'var(--warn)' }]}
        />
        <Chart
          title="Throughput"
          unit="Events a second"
          points={points}
          series={[
            { name: 'storedRate', label: 'Stored', color: 'var(--busy)' },
            { name: 'appliedRate', label: 'Applied', color: 'var(--good)' },
          ]}
        />
      </SimpleGrid>
    </>
  );
}
