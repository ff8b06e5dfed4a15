import type { ReactNode } from 'react';
import { Navigate, Outlet, Route, Routes } from 'react-router';
import { hasStatus } from './api/queries.js';
import { Frame } from './frame/frame.js';
import { lazyPage } from './frame/lazy-page.js';
import { logPage, To } from './parts/links.js';
import { Loaded } from './parts/loaded.js';
import { Page } from './parts/page.js';
import { useSession } from './session/session.js';
import { useOrganization } from './tenants/organization.js';

const AccessPage = lazyPage(() => import('./access/access-page.js'), 'AccessPage');
const PolicyPage = lazyPage(() => import('./access/policy-page.js'), 'PolicyPage');
const WhatIfPage = lazyPage(() => import('./access/what-if-page.js'), 'WhatIfPage');
const AuditPage = lazyPage(() => import('./audit/audit-page.js'), 'AuditPage');
const ExpiringPage = lazyPage(() => import('./audit/expiring-page.js'), 'ExpiringPage');
const InactivePage = lazyPage(() => import('./audit/inactive-page.js'), 'InactivePage');
const DeliveryPage = lazyPage(() => import('./delivery/delivery-page.js'), 'DeliveryPage');
const DomainPage = lazyPage(() => import('./domains/domain-page.js'), 'DomainPage');
const DomainsPage = lazyPage(() => import('./domains/domains-page.js'), 'DomainsPage');
const ComparePage = lazyPage(() => import('./past/compare-page.js'), 'ComparePage');
const PastPage = lazyPage(() => import('./past/past-page.js'), 'PastPage');
const RollbackPage = lazyPage(() => import('./past/rollback-page.js'), 'RollbackPage');
const DeletedPage = lazyPage(() => import('./history/deleted-page.js'), 'DeletedPage');
const HistoryPage = lazyPage(() => import('./history/history-page.js'), 'HistoryPage');
const SignInsPage = lazyPage(() => import('./history/sign-ins.js'), 'SignInsPage');
const KeysPage = lazyPage(() => import('./keys/keys-page.js'), 'KeysPage');
const OperatorTokensPage = lazyPage(
  () => import('./operators/operator-tokens-page.js'),
  'OperatorTokensPage',
);
const GroupPage = lazyPage(() => import('./people/group-pages.js'), 'GroupPage');
const GroupsPage = lazyPage(() => import('./people/group-pages.js'), 'GroupsPage');
const RolePage = lazyPage(() => import('./people/role-pages.js'), 'RolePage');
const RolesPage = lazyPage(() => import('./people/role-pages.js'), 'RolesPage');
const SecondFactorsPage = lazyPage(
  () => import('./people/second-factors-page.js'),
  'SecondFactorsPage',
);
const ImportPage = lazyPage(() => import('./import/import-page.js'), 'ImportPage');
const UserPage = lazyPage(() => import('./people/user-page.js'), 'UserPage');
const UsersPage = lazyPage(() => import('./people/users-page.js'), 'UsersPage');
const ApplicationPage = lazyPage(
  () => import('./principals/application-pages.js'),
  'ApplicationPage',
);
const ApplicationsPage = lazyPage(
  () => import('./principals/application-pages.js'),
  'ApplicationsPage',
);
const CheckPage = lazyPage(() => import('./principals/check-page.js'), 'CheckPage');
const PrincipalPage = lazyPage(() => import('./principals/principal-page.js'), 'PrincipalPage');
const PrincipalsPage = lazyPage(() => import('./principals/principals-page.js'), 'PrincipalsPage');
const RealmPage = lazyPage(() => import('./principals/realm-page.js'), 'RealmPage');
const ProvisioningPage = lazyPage(
  () => import('./provisioning/provisioning-page.js'),
  'ProvisioningPage',
);
const LogPage = lazyPage(() => import('./sync/log-page.js'), 'LogPage');
const OverallPage = lazyPage(() => import('./sync/overall-page.js'), 'OverallPage');
const SettingsPage = lazyPage(() => import('./tenants/settings-page.js'), 'SettingsPage');
const TenantsPage = lazyPage(() => import('./tenants/tenants-page.js'), 'TenantsPage');

function NoSuchPage(): ReactNode {
  return (
    <Page title="No such page" about="It does not exist, or your account may not see it.">
      <To page="/">Go to the start</To>
    </Page>
  );
}

function InTenant(): ReactNode {
  const query = useOrganization();
  if (hasStatus(query.error, 403, 404)) return <NoSuchPage />;
  return query.data ? <Outlet /> : <Loaded query={query}>{() => null}</Loaded>;
}

export function Pages(): ReactNode {
  const { tenantId } = useSession().viewer;
  return (
    <Routes>
      <Route index element={<Navigate to={tenantId ? logPage(tenantId) : '/sync'} replace />} />
      <Route element={<Frame />}>
        {tenantId && <Route path="sync" element={<Navigate to={logPage(tenantId)} replace />} />}
        {!tenantId && (
          <>
            <Route path="sync" element={<OverallPage />} />
            <Route path="tenants" element={<TenantsPage />} />
            <Route path="keys" element={<KeysPage />} />
            <Route path="operator-tokens" element={<OperatorTokensPage />} />
            <Route path="expiring" element={<ExpiringPage />} />
            <Route path="system" element={<LogPage />} />
            <Route path="system/history" element={<HistoryPage />} />
          </>
        )}
        <Route path="tenants/:tenant" element={<InTenant />}>
          <Route index element={<LogPage />} />
          <Route path="service-principals" element={<PrincipalsPage />} />
          <Route path="service-principals/:id" element={<PrincipalPage />} />
          <Route path="service-principals/:id/provisioning" element={<ProvisioningPage />} />
          <Route path="realms/:id" element={<RealmPage />} />
          <Route path="applications" element={<ApplicationsPage />} />
          <Route path="applications/:id" element={<ApplicationPage />} />
          <Route path="users" element={<UsersPage />} />
          <Route path="users/import" element={<ImportPage />} />
          <Route path="users/:id" element={<UserPage />} />
          <Route path="second-factors" element={<SecondFactorsPage />} />
          <Route path="groups" element={<GroupsPage />} />
          <Route path="groups/:id" element={<GroupPage />} />
          <Route path="roles" element={<RolesPage />} />
          <Route path="roles/:id" element={<RolePage />} />
          <Route path="domains" element={<DomainsPage />} />
          <Route path="domains/:id" element={<DomainPage />} />
          <Route path="access" element={<AccessPage />} />
          <Route path="access/what-if" element={<WhatIfPage />} />
          <Route path="access/:id" element={<PolicyPage />} />
          <Route path="audit" element={<AuditPage />} />
          <Route path="inactive" element={<InactivePage />} />
          <Route path="expiring" element={<ExpiringPage />} />
          <Route path="delivery" element={<DeliveryPage />} />
          <Route path="sign-ins" element={<SignInsPage />} />
          <Route path="sign-ins/check" element={<CheckPage />} />
          <Route path="history" element={<HistoryPage />} />
          <Route path="history/compare" element={<ComparePage />} />
          <Route path="history/past" element={<PastPage />} />
          <Route path="history/rollback" element={<RollbackPage />} />
          <Route path="deleted" element={<DeletedPage />} />
          <Route path="settings" element={<SettingsPage />} />
        </Route>
        <Route path="*" element={<NoSuchPage />} />
      </Route>
    </Routes>
  );
}
