import { Checkbox, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { isBuiltIn } from '#domain';
import type {
  ApplicationResponse,
  Collection,
  ProvisioningResponse,
  ServicePrincipalResponse,
  TimelineEntryResponse,
} from '#schema';
import { LIVE, useRead } from '../api/queries.js';
import type { Send } from '../api/writes.js';
import { Delete, UnlessGone } from '../history/deletion.js';
import { History } from '../history/history.js';
import { SignIns } from '../history/sign-ins.js';
import { OpenIdConnectSettings, redirectUrisOf } from '../oauth/client-settings.js';
import { Consents } from '../oauth/consents.js';
import { Action } from '../parts/action.js';
import { EnableOrDisable } from '../parts/enable.js';
import { changesTo } from '../parts/form-values.js';
import { ObjectLink, usePathId } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { NameFields, nameIn } from '../parts/name-fields.js';
import { OutOfReach } from '../parts/out-of-reach.js';
import { Page } from '../parts/page.js';
import { Enabled, Notice } from '../parts/status.js';
import { JobSection } from '../provisioning/job-section.js';
import { SamlSections } from '../saml/saml-sections.js';
import { WRITES } from '../session/needs.js';
import { useOrganization } from '../tenants/organization.js';
import { AddressList } from './address-list.js';
import { AppRoles } from './app-roles.js';
import { Assignments, Permissions } from './assignments.js';
import { Credentials, credentialsOf } from './credentials.js';
import { RelyingPartySettings } from './party-settings.js';
import { kindOf } from './principals-page.js';
import { Timeline } from './timeline.js';
import { TokenPreview } from './token-preview.js';
import { Verdict } from './verdict.js';
import { WhoCanUse } from './who-can-use.js';

function PrincipalActions({ principal }: { principal: ServicePrincipalResponse }): ReactNode {
  const path = `servicePrincipals/${principal.id}`;
  const save = (send: Send, form: FormData): Promise<unknown> => {
    const edited = { ...nameIn(form), appRoleAssignmentRequired: form.has('required') };
    return send('PATCH', path, changesTo(principal, edited));
  };
  return (
    <>
      <Action
        label="Edit"
        needs={WRITES.servicePrincipal}
        over={principal.id}
        title="Edit the service principal"
        confirm="Save"
        done="Saved."
        run={save}
      >
        <NameFields of={principal} />
        <Checkbox
          name="required"
          label="Only those who are assigned may sign in"
          defaultChecked={principal.appRoleAssignmentRequired}
        />
      </Action>
      <EnableOrDisable path={path} object={principal} needs={WRITES.servicePrincipal} />
      <Delete type="servicePrincipal" object={principal} />
    </>
  );
}

function Lists({
  principal,
  application,
}: {
  principal: ServicePrincipalResponse;
  application?: ApplicationResponse;
}): ReactNode {
  // An application's principal shows what it inherits, which only the application can change.
  const holder =
    principal.servicePrincipalType === 'Legacy'
      ? ({ collection: 'servicePrincipals', id: principal.id } as const)
      : undefined;
  const instead = application && (
    <ObjectLink type="application" id={application.id} name="Edit in its application" />
  );
  const editing = { holder, instead };
  return (
    <>
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <AddressList kind="ReplyUrls" values={principal.replyUrls} {...editing} />
        <AddressList kind="Names" values={principal.servicePrincipalNames} {...editing} />
      </SimpleGrid>
      <AppRoles roles={principal.appRoles} {...editing} />
    </>
  );
}

function Registered({ principal }: { principal: ServicePrincipalResponse }): ReactNode {
  const { id, appId, appOwnerOrganizationId: home, appDisplayName } = principal;
  const path = `servicePrincipals/${id}`;
  const isAtHome = home === useOrganization().data?.id && appDisplayName !== null;
  const application = useRead<ApplicationResponse>(
    isAtHome ? `applications(appId='${appId}')` : undefined,
  ).data;
  const federated = useRead<Collection<unknown>>(
    isAtHome ? `applications(appId='${appId}')/federatedIdentityCredentials?$top=1` : undefined,
  ).data;
  const provisioning = useRead<ProvisioningResponse>(`${path}/provisioning`, LIVE);
  const timeline = useRead<Collection<TimelineEntryResponse>>(`${path}/timeline`, LIVE);
  const credentials = [
    ...credentialsOf('servicePrincipals', principal),
    ...(application ? credentialsOf('applications', application) : []),
  ];
  // Its reply URLs include those of every platform that it inherits.
  const { spa = [], publicClient = [] } = application ? redirectUrisOf(application) : {};
  const web = principal.replyUrls.filter(
    (url) => /^https?:/i.test(url) && !spa.includes(url) && !publicClient.includes(url),
  );
  const isSaml = principal.preferredSingleSignOnMode === 'saml';
  const saml = <SamlSections principal={principal} application={application} />;
  return (
    <>
      <Loaded query={provisioning}>
        {(known) => (
          <>
            <Loaded query={timeline}>
              {({ value: changes }) => (
                <>
                  <Verdict
                    principal={principal}
                    provisioning={known}
                    isPublicClient={application?.isFallbackPublicClient === true}
                    hasFederatedCredentials={Boolean(federated?.value.length)}
                    changes={changes}
                    application={application}
                    credentials={home === null || application ? credentials : undefined}
                  />
                  {isSaml && saml}
                  <Timeline changes={changes} />
                </>
              )}
            </Loaded>
            <Lists principal={principal} application={application} />
            {!isSaml && (home === null || application) && (
              <OpenIdConnectSettings
                clientId={appId}
                redirectUris={{ web, spa, publicClient }}
                logoutUrl={principal.logoutUrl}
              />
            )}
            {!isSaml && (
              <RelyingPartySettings principal={principal} provisioning={known} replyUrls={web} />
            )}
            {!isSaml && saml}
          </>
        )}
      </Loaded>
      <Credentials holder={{ collection: 'servicePrincipals', id }} credentials={credentials} />
      <TokenPreview key={id} principal={principal} />
    </>
  );
}

export function PrincipalPage(): ReactNode {
  const query = useRead<ServicePrincipalResponse>(`servicePrincipals/${usePathId()}`, LIVE);
  return (
    <UnlessGone type="servicePrincipal" query={query}>
      {(principal) => {
        const isFixed = isBuiltIn(principal);
        return (
          <Page
            title={principal.displayName ?? principal.appId}
            status={<Enabled is={principal.accountEnabled} />}
            about={principal.description ?? `Service principal · ${kindOf(principal)}`}
            actions={!isFixed && <PrincipalActions principal={principal} />}
          >
            <OutOfReach id={principal.id} needs={WRITES.servicePrincipal} />
            {isFixed ? (
              <Notice
                tone="plain"
                title="This is part of Tenantry. Only its assignments can change."
              />
            ) : (
              <Registered principal={principal} />
            )}
            <Assignments principal={principal} />
            {!isFixed && <WhoCanUse key={principal.id} principalId={principal.id} />}
            {!isFixed && <JobSection principalId={principal.id} />}
            {!isFixed && <Permissions principal={principal} />}
            {!isFixed && <Consents clientId={principal.id} />}
            <SignIns appId={principal.appId} />
            <History objectId={principal.id} />
          </Page>
        );
      }}
    </UnlessGone>
  );
}
