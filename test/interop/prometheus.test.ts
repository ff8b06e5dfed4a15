import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { useDeployment } from '../support/deployment.js';
import { Api } from '../support/http.js';
import { signInUrl, UserAgent } from '../support/user-agent.js';

const RULES = fileURLToPath(new URL('../../deploy/prometheus/alerts.yml', import.meta.url));
const rules: any[] = parse(readFileSync(RULES, 'utf8')).groups[0].rules;
const deployment = useDeployment();

function promtool(args: string[], input?: string) {
  const { error, status, stdout, stderr } = spawnSync('promtool', args, {
    input,
    encoding: 'utf8',
  });
  if (error) throw new Error("promtool is missing: it is in Debian's prometheus package.");
  return { status, output: stdout + stderr };
}

const scrape = async () =>
  (await deployment.ops.send('GET', `${deployment.urls.directory}/metrics`)).text;

it('accepts the rules', () => {
  expect(promtool(['check', 'rules', RULES])).toMatchObject({ status: 0 });
});

/** For each alert, a series and its values by the minute: when it must fire, and when it must not. */
const CASES: Record<string, [series: string, bad: string, good: string]> = {
  TenantryDown: ['up{job="tenantry",instance="a"}', '0x30', '1x30'],
  TenantryProblem: ['tenantry_problem{kind="store"}', '0x27 1x3', '0x30'],
  TenantryClockWrong: ['tenantry_clock_timestamp_seconds', '3600+60x30', '2+60x30'],
  TenantrySyncOverdue: ['tenantry_sync_overdue_events', '3x30', '0x28 3 3'],
  TenantryTenantParked: ['tenantry_sync_parked_tenants', '1x30', '0x30'],
  TenantrySyncStale: ['tenantry_sync_staleness_seconds', '0+60x30', '5x30'],
  TenantryLagUnknown: ['tenantry_sync_pending_events', 'NaN '.repeat(31), '900x30'],
  TenantryRelayBacklog: ['tenantry_relay_backlog_events', '1+2x30', '9 3 '.repeat(16)],
  TenantryRejectedMessages: ['tenantry_sync_rejected_messages_total', '0x25 1x5', '1x30'],
  TenantryDeliveryBehind: ['tenantry_delivery_oldest_pending_seconds', '0+60x30', '120x30'],
  TenantryDeliveryQuarantined: ['tenantry_delivery_quarantined_feeds', '1x30', '0x25 1x5'],
  TenantryDeliveryHeld: ['tenantry_delivery_held_feeds', '0x27 1x3', '0x30'],
  TenantryServerErrors: [
    'tenantry_http_request_duration_seconds_count{status="5xx"}',
    '0+60x30',
    '7x30',
  ],
  TenantryPasswordGuessing: [
    'tenantry_sign_in_failures_total{code="AADSTS50126"}',
    '0+120x30',
    '0+6x30',
  ],
  TenantrySigningKeyExpiring: [
    'tenantry_signing_key_expiry_timestamp_seconds{use="sts"}',
    '86400x30',
    '864000x30',
  ],
  TenantryCredentialExpiring: [
    'tenantry_credentials_expiring{kind="clientSecret"}',
    '0x10 2x20',
    '2x20 0x10',
  ],
  TenantryPrincipalCertificateExpiring: [
    'tenantry_principal_certificate_expiry_timestamp_seconds',
    '864000x30',
    '8640000x30',
  ],
};

it('fires each alert for its fault, and not without it', () => {
  expect(Object.keys(CASES)).toEqual(rules.map(({ alert }) => alert));
  const scenario = (alert: string, series: string, values: string, firing: number) => ({
    name: `${alert} with ${values}`,
    interval: '1m',
    input_series: [{ series, values: values.trim() }],
    promql_expr_test: [
      {
        expr: `count(ALERTS{alertname="${alert}",alertstate="firing"}) or vector(0)`,
        eval_time: '30m',
        exp_samples: [{ labels: '{}', value: firing }],
      },
    ],
  });
  const tests = Object.entries(CASES).flatMap(([alert, [series, bad, good]]) => [
    scenario(alert, series, bad, 1),
    scenario(alert, series, good, 0),
  ]);
  const file = path.join(deployment.dataDir, 'alerts.test.yml');
  writeFileSync(file, stringify({ rule_files: [RULES], tests }));
  expect(promtool(['test', 'rules', file])).toEqual({
    status: 0,
    output: expect.stringContaining('SUCCESS'),
  });
});

it('serves every metric that the rules and the docs name, well formed, with bounded labels', async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser();
  const app = await tenant.createPrincipal();
  const url = signInUrl(deployment, { wtrealm: app.realm, wreply: app.replyUrls[0] });
  await new UserAgent().signIn(url, { ...user, password: 'Wrong-pass-1' });
  await new UserAgent().signIn(url, user);
  await tenant.graph.get(`/users/${user.id}`);
  await new Api(deployment.urls.sts).send('GET', `/${user.id}/nothing-here`);

  const metrics = await scrape();
  const docs = readFileSync(new URL('../../docs/monitoring.md', import.meta.url), 'utf8');
  const served = [...metrics.matchAll(/^# TYPE (tenantry_\w+)/gm)].map(([, name]) => name);
  expect([...new Set(docs.match(/tenantry_\w+/g))].sort()).toEqual(served.sort());
  for (const name of readFileSync(RULES, 'utf8').match(/tenantry_\w+/g)!) {
    expect(metrics).toMatch(new RegExp(`^${name}[{ ]`, 'm'));
  }
  expect(metrics).toContain('tenantry_tokens_issued_total{protocol="wsfed"} 1');
  expect(metrics).toContain('tenantry_sign_in_failures_total{code="AADSTS50126"} 1');
  for (const unbounded of [tenant.id, user.id, app.appId]) expect(metrics).not.toContain(unbounded);
  const own = metrics.split('\n').filter((line) => line.includes('tenantry_'));
  expect(promtool(['check', 'metrics'], `${own.join('\n')}\n`)).toEqual({ status: 0, output: '' });
});
