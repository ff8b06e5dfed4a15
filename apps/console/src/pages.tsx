import type { ReactNode } from 'react';
import { Navigate, Outlet, Route, Routes } from 'react-router';
import { AccessPage } from './access/access-page.js';
import { PolicyPage } from './access/policy-page.js';
import { WhatIfPage } from './access/what-if-page.js';
import { hasStatus } from './api/queries.js';
import { DomainPage } from './domains/domain-page.js';
import { DomainsPage } from './domains/domains-page.js';
import { Frame } from './frame/frame.js';
import { DeletedPage } from './history/deleted-page.js';
import { HistoryPage } from './history/history-page.js';
import { SignInsPage } from './history/sign-ins.js';
import { KeysPage } from './keys/keys-page.js';
import { logPage, To } from './parts/links.js';
import { Loaded } from './parts/loaded.js';
import { Page } from './parts/page.js';
import { GroupPage, GroupsPage } from './people/group-pages.js';
import { RolePage, RolesPage } from './people/role-pages.js';
import { SecondFactorsPage } from './people/second-factors-page.js';
import { UserPage } from './people/user-page.js';
import { UsersPage } from './people/users-page.js';
import { ApplicationPage, ApplicationsPage } from './principals/application-pages.js';
import { CheckPage } from './principals/check-page.js';
import { PrincipalPage } from './principals/principal-page.js';
import { PrincipalsPage } from './principals/principals-page.js';
import { RealmPage } from './principals/realm-page.js';
import { useSession } from './session/session.js';
import { LogPage } from './sync/log-page.js';
import { OverallPage } from './sync/overall-page.js';
import { useOrganization } from './tenants/organization.js';
import { SettingsPage } from './tenants/settings-page.js';
import { TenantsPage } from './tenants/tenants-page.js';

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
            <Route path="system" element={<LogPage />} />
            <Route path="system/history" element={<HistoryPage />} />
          </>
        )}
        <Route path="tenants/:tenant" element={<InTenant />}>
          <Route index element={<LogPage />} />
          <Route path="service-principals" element={<PrincipalsPage />} />
          <Route path="service-principals/:id" element={<PrincipalPage />} />
          <Route path="realms/:id" element={<RealmPage />} />
          <Route path="applications" element={<ApplicationsPage />} />
          <Route path="applications/:id" element={<ApplicationPage />} />
          <Route path="users" element={<UsersPage />} />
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
          <Route path="sign-ins" element={<SignInsPage />} />
          <Route path="sign-ins/check" element={<CheckPage />} />
          <Route path="history" element={<HistoryPage />} />
          <Route path="deleted" element={<DeletedPage />} />
          <Route path="settings" element={<SettingsPage />} />
        </Route>
        <Route path="*" element={<NoSuchPage />} />
      </Route>
    </Routes>
  );
}
