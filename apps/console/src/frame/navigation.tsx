import { NavLink, Stack, Text } from '@mantine/core';
import {
  IconActivity,
  IconApps,
  IconAppWindow,
  IconBuilding,
  IconClipboardList,
  IconFingerprint,
  IconHistory,
  IconHourglassLow,
  IconIdBadge2,
  IconKey,
  IconLogin2,
  IconSend,
  IconServer,
  IconSettings,
  IconShieldCheck,
  IconShieldLock,
  IconTrash,
  IconUser,
  IconUserPause,
  IconUsersGroup,
  IconWorld,
  type Icon,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, useMatch, useParams } from 'react-router';
import { READS_RULES } from '../access/rules.js';
import { UnprotectedBadge } from '../access/security-defaults.js';
import { READS_DELIVERY } from '../delivery/feeds.js';
import { logPage } from '../parts/links.js';
import { READ_SECOND_FACTORS } from '../session/needs.js';
import { useMay, type Need } from '../session/session.js';
import { State } from '../sync/lag-figures.js';
import { useOverallStatus } from '../sync/statuses.js';
import { useOrganization } from '../tenants/organization.js';

interface EntryProps {
  readonly to: string;
  readonly label: string;
  readonly icon: Icon;
  /**
   * The entry is highlighted only at its own address, because pages below it have other entries.
   */
  readonly end?: boolean;
  readonly needs?: Need;
  readonly children?: ReactNode;
}

function Entry({ to, label, icon: Icon, end = false, needs, children }: EntryProps): ReactNode {
  const active = useMatch({ path: to, end }) !== null;
  if (!useMay(needs)) return null;
  return (
    <NavLink
      component={Link}
      to={to}
      label={label}
      leftSection={<Icon size={18} stroke={1.7} aria-hidden />}
      rightSection={children}
      active={active}
      aria-current={active ? 'page' : undefined}
      bdrs="md"
      py={6}
    />
  );
}

function Heading({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text size="xs" fw={700} c="dimmed" px="sm" pt="sm" pb={4} truncate>
      {children}
    </Text>
  );
}

function OperatorEntries(): ReactNode {
  const { data, error } = useOverallStatus();
  return (
    <>
      <Heading>Server</Heading>
      <Entry to="/sync" label="Sync" icon={IconActivity}>
        {data && !error && data.state !== 'current' && <State of={data.state} />}
      </Entry>
      <Entry to="/tenants" label="Tenants" icon={IconBuilding} end />
      <Entry to="/keys" label="Signing keys" icon={IconKey} />
      <Entry to="/operator-tokens" label="Operator tokens" icon={IconIdBadge2} />
      <Entry to="/expiring" label="Expiring in all tenants" icon={IconHourglassLow} />
      <Entry to="/system" label="System log" icon={IconServer} end />
      <Entry to="/system/history" label="System history" icon={IconHistory} />
    </>
  );
}

function TenantEntries({ tenant }: { tenant: string }): ReactNode {
  const organization = useOrganization().data;
  const base = logPage(tenant);
  const audit = ['AuditLog.Read.All'] as const;
  if (!organization) return null;
  return (
    <>
      <Heading>{organization.displayName}</Heading>
      <Entry to={base} label="Tenant sync" icon={IconActivity} end />
      <Entry to={`${base}/service-principals`} label="Service principals" icon={IconAppWindow} />
      <Entry to={`${base}/applications`} label="Applications" icon={IconApps} />
      <Entry to={`${base}/users`} label="Users" icon={IconUser} />
      <Entry to={`${base}/groups`} label="Groups" icon={IconUsersGroup} />
      <Entry to={`${base}/roles`} label="Roles" icon={IconShieldLock} />
      <Entry
        to={`${base}/second-factors`}
        label="Second factors"
        icon={IconFingerprint}
        needs={READ_SECOND_FACTORS}
      />
      <Entry to={`${base}/domains`} label="Domains" icon={IconWorld} />
      <Entry
        to={`${base}/access`}
        label="Conditional access"
        icon={IconShieldCheck}
        needs={READS_RULES}
      >
        <UnprotectedBadge />
      </Entry>
      <Entry to={`${base}/expiring`} label="Expiring credentials" icon={IconHourglassLow} />
      <Entry to={`${base}/inactive`} label="Inactive users" icon={IconUserPause} needs={audit} />
      <Entry to={`${base}/audit`} label="Audit log" icon={IconClipboardList} needs={audit} />
      <Entry to={`${base}/delivery`} label="Delivery" icon={IconSend} needs={READS_DELIVERY} />
      <Entry to={`${base}/sign-ins`} label="Sign-ins" icon={IconLogin2} needs={audit} />
      <Entry to={`${base}/history`} label="History" icon={IconHistory} needs={audit} />
      <Entry to={`${base}/deleted`} label="Deleted items" icon={IconTrash} />
      <Entry to={`${base}/settings`} label="Settings" icon={IconSettings} />
    </>
  );
}

export function Navigation(): ReactNode {
  const { tenant } = useParams();
  const isOperator = useMay('operator');
  return (
    <Stack gap={2}>
      {isOperator && <OperatorEntries />}
      {tenant && <TenantEntries tenant={tenant} />}
    </Stack>
  );
}
