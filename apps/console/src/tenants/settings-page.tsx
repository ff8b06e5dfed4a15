import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { issuerOf, metadataUrlOf } from '#domain';
import type { OrganizationResponse } from '#schema';
import { History } from '../history/history.js';
import { Action } from '../parts/action.js';
import { Copyable, Facts } from '../parts/facts.js';
import { changesTo, textOf } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { WRITES } from '../session/needs.js';
import { useSession } from '../session/session.js';
import { Backup } from './backup.js';
import { BadDays } from './bad-days.js';
import { Branding } from './branding.js';
import { DeleteTenant } from './delete-tenant.js';
import { ExportTenant } from './export-tenant.js';
import { useOrganization } from './organization.js';
import { PasswordReset } from './password-reset.js';
import { ScimTokens } from './scim-tokens.js';
import { UserConsent } from './user-consent.js';

function Details({ organization }: { organization: OrganizationResponse }): ReactNode {
  const { id, displayName, verifiedDomains } = organization;
  const domain = verifiedDomains.find(({ isDefault }) => isDefault)?.name ?? id;
  const { stsUrl } = useSession();
  return (
    <Page
      title="Settings"
      about={displayName}
      actions={
        <>
          <Action
            label="Rename"
            needs={WRITES.organization}
            title="Rename the tenant"
            done="The tenant is renamed."
            run={(send, form) =>
              send(
                'PATCH',
                `organization/${id}`,
                changesTo(organization, { displayName: textOf(form, 'displayName') }),
              )
            }
          >
            <TextInput
              name="displayName"
              label="Name"
              required
              defaultValue={displayName ?? ''}
              data-autofocus
            />
          </Action>
          <DeleteTenant id={id} name={displayName ?? domain} domain={domain} />
        </>
      }
    >
      <Section title="This tenant" padded>
        <Facts
          of={{
            'Tenant id': <Copyable value={id} what="the tenant id" />,
            Issuer: <Copyable value={issuerOf(id)} what="the issuer" />,
            'Metadata URL': <Copyable value={metadataUrlOf(stsUrl, id)} what="the metadata URL" />,
            "Administrators' link": (
              <Copyable value={`${location.origin}/console?tenant=${domain}`} what="the link" />
            ),
          }}
        />
      </Section>
      <Branding tenantId={id} name={displayName ?? domain} />
      <UserConsent />
      <PasswordReset />
      <ScimTokens />
      <BadDays tenant={id} />
      <ExportTenant id={id} domain={domain} />
      <Backup id={id} domain={domain} />
      <History objectId={id} />
    </Page>
  );
}

export function SettingsPage(): ReactNode {
  return (
    <Loaded query={useOrganization()}>
      {(organization) => <Details organization={organization} />}
    </Loaded>
  );
}
