import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { groupTypesFor } from '#domain';
import type { Collection, GroupResponse, NamedObjectResponse } from '#schema';
import { useRead } from '../api/queries.js';
import type { Send } from '../api/writes.js';
import { byName, SEARCHES } from '../api/searches.js';
import { Delete, UnlessGone } from '../history/deletion.js';
import { History } from '../history/history.js';
import { Action, Create } from '../parts/action.js';
import { Copyable, Facts } from '../parts/facts.js';
import { changesTo, textOf } from '../parts/form-values.js';
import { ObjectLink, usePathId } from '../parts/links.js';
import { Listing } from '../parts/listing.js';
import { Loaded } from '../parts/loaded.js';
import { NameFields, nameIn } from '../parts/name-fields.js';
import { OutOfReach } from '../parts/out-of-reach.js';
import { Page, Section } from '../parts/page.js';
import { Notice } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { WRITES } from '../session/needs.js';
import { EditRule, GroupRule } from './group-rule.js';
import { MemberOf, Members } from './members.js';
import { RuleField } from './rule-field.js';

function NewGroup(): ReactNode {
  const navigate = useNavigate();
  const create = (send: Send, form: FormData): Promise<GroupResponse> => {
    const named = nameIn(form);
    const membershipRule = textOf(form, 'membershipRule');
    return send('POST', 'groups', {
      ...named,
      ...(membershipRule && { membershipRule, groupTypes: groupTypesFor(membershipRule) }),
      mailNickname: named.displayName.replace(/[^a-z\d]/gi, '').slice(0, 64) || 'group',
      mailEnabled: false,
      securityEnabled: true,
    });
  };
  return (
    <Create
      label="New group"
      needs={WRITES.group}
      title="New security group"
      confirm="Create"
      done="The group is created."
      run={create}
      then={({ id }) => navigate(id)}
    >
      <NameFields />
      <RuleField />
    </Create>
  );
}

export function GroupsPage(): ReactNode {
  return (
    <Page
      title="Groups"
      about="Assign a group to an application, and its members can sign in."
      actions={<NewGroup />}
    >
      <Listing<GroupResponse>
        label="groups"
        placeholder="Name or id"
        pathFor={(text) => byName(SEARCHES.group(text))}
        empty="This tenant has no groups yet."
        columns={{
          Name: ({ id, displayName }) => <ObjectLink type="group" id={id} name={displayName} />,
          Description: ({ description }) => description,
          Members: ({ membershipRule }) => (membershipRule ? 'By a rule' : 'Assigned'),
          Source: ({ onPremisesSyncEnabled }) => (onPremisesSyncEnabled ? 'DirSync' : 'Tenantry'),
          Created: ({ createdDateTime }) => <Time at={createdDateTime} to="day" />,
        }}
      />
    </Page>
  );
}

/** Any group can be given a role, whatever its `isAssignableToRole`, so the roles are looked up. */
function RolesOf({ path, isDynamic }: { path: string; isDynamic: boolean }): ReactNode {
  const query = useRead<Collection<NamedObjectResponse>>(
    `${path}/transitiveMemberOf/microsoft.graph.directoryRole`,
  );
  return (
    <Loaded query={query}>
      {({ value }) =>
        value.map(({ displayName }) => displayName).join(', ') ||
        (isDynamic
          ? 'None. A group with a rule cannot have one.'
          : 'None. Any group can be given one.')
      }
    </Loaded>
  );
}

function Details({ group }: { group: GroupResponse }): ReactNode {
  const path = `groups/${group.id}`;
  const isMirrored = group.onPremisesSyncEnabled === true;
  const isDynamic = Boolean(group.membershipRule);
  return (
    <Page
      title={group.displayName ?? group.id}
      about={group.description ?? 'Group'}
      actions={
        <>
          {!isMirrored && (
            <Action
              label="Edit"
              needs={WRITES.group}
              over={group.id}
              title="Edit the group"
              confirm="Save"
              done="The group is saved."
              run={(send, form) => send('PATCH', path, changesTo(group, nameIn(form)))}
            >
              <NameFields of={group} />
            </Action>
          )}
          {!isMirrored && !isDynamic && <EditRule group={group} />}
          <Delete type="group" object={group} />
        </>
      }
    >
      <OutOfReach id={group.id} needs={WRITES.group} />
      {isMirrored && (
        <Notice
          tone="plain"
          title="DirSync mirrors this group. Change it in the source directory."
        />
      )}
      <Section title="Details" padded>
        <Facts
          of={{
            'Object id': <Copyable value={group.id} what="the object id" />,
            'Directory roles': <RolesOf path={path} isDynamic={isDynamic} />,
            Created: <Time at={group.createdDateTime} />,
          }}
        />
      </Section>
      {isDynamic && <GroupRule group={group} />}
      <Members
        collection="groups"
        id={group.id}
        needs={WRITES.group}
        isFixed={isMirrored || isDynamic}
      />
      <MemberOf path={path} />
      <History objectId={group.id} />
    </Page>
  );
}

export function GroupPage(): ReactNode {
  return (
    <UnlessGone type="group" query={useRead<GroupResponse>(`groups/${usePathId()}`)}>
      {(group) => <Details group={group} />}
    </UnlessGone>
  );
}
