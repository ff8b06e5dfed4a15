import type { ReactNode } from 'react';
import { useRead } from '../api/queries.js';
import { LastSignIn } from '../audit/last-sign-in.js';
import { Delete, UnlessGone } from '../history/deletion.js';
import { History } from '../history/history.js';
import { SignIns } from '../history/sign-ins.js';
import { Consents } from '../oauth/consents.js';
import { Action } from '../parts/action.js';
import { EnableOrDisable } from '../parts/enable.js';
import { Copyable, Facts } from '../parts/facts.js';
import { changesTo } from '../parts/form-values.js';
import { usePathId } from '../parts/links.js';
import { OutOfReach } from '../parts/out-of-reach.js';
import { Page, Section } from '../parts/page.js';
import { Enabled, Notice } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { WhatUserCanUse } from '../principals/who-can-use.js';
import { UserAccounts } from '../provisioning/user-accounts.js';
import { WRITES } from '../session/needs.js';
import { useMay } from '../session/session.js';
import { BlockOrLift } from './block.js';
import { MemberOf } from './members.js';
import {
  PasswordFields,
  passwordProfileIn,
  PROFILE,
  USER_PROPERTIES,
  UserFields,
  userIn,
  type User,
} from './user-fields.js';
import { UserMethods } from './user-methods.js';
import { UserSessions } from './user-sessions.js';

function UserActions({ user }: { user: User }): ReactNode {
  const path = `users/${user.id}`;
  const needs = WRITES.userProperties;
  return (
    <>
      {!user.onPremisesSyncEnabled && (
        <Action
          label="Edit"
          needs={needs}
          over={user.id}
          title="Edit the user"
          confirm="Save"
          done="The user is saved."
          run={(send, form) => send('PATCH', path, changesTo(user, userIn(form)))}
        >
          <UserFields user={user} />
        </Action>
      )}
      <Action
        label="Reset password"
        needs={needs}
        over={user.id}
        title="Reset the password"
        about="This also ends the user's sessions. A user of a federated domain goes on signing in with the provider's password."
        confirm="Reset"
        done="The password is reset."
        run={(send, form) => send('PATCH', path, { passwordProfile: passwordProfileIn(form) })}
      >
        <PasswordFields required />
      </Action>
      <Action
        label="End sessions"
        needs={needs}
        over={user.id}
        title="End the user's sessions?"
        about="They must sign in again in every browser. Applications keep their own sessions."
        done="The sessions are ended."
        run={(send) => send('POST', `${path}/revokeSignInSessions`)}
      />
      {user.onPremisesSyncEnabled ? (
        <BlockOrLift user={user} needs={needs} />
      ) : (
        <EnableOrDisable path={path} object={user} needs={needs} />
      )}
      <Delete type="user" object={user} />
    </>
  );
}

function Details({ user }: { user: User }): ReactNode {
  const readsSignIns = useMay(['AuditLog.Read.All']);
  const profile = Object.entries(PROFILE).flatMap(([name, label]): [string, string][] => {
    const value = user[name as keyof typeof PROFILE];
    return value ? [[label, value]] : [];
  });
  return (
    <Page
      title={user.displayName ?? user.userPrincipalName}
      status={<Enabled is={user.accountEnabled} />}
      about={user.userPrincipalName}
      actions={<UserActions user={user} />}
    >
      {user.signInBlocked && (
        <Notice tone="warn" title="This user is blocked, whatever the source directory says." />
      )}
      {user.onPremisesSyncEnabled && (
        <Notice
          tone="plain"
          title="DirSync mirrors this user. Change them in the source directory."
        />
      )}
      <OutOfReach id={user.id} needs={WRITES.userProperties} />
      <Section title="Profile" padded>
        <Facts
          of={{
            ...Object.fromEntries(profile),
            'Object id': <Copyable value={user.id} what="the object id" />,
            Created: <Time at={user.createdDateTime} />,
            ...(readsSignIns && { 'Last sign-in': <LastSignIn userId={user.id} /> }),
          }}
        />
      </Section>
      <UserMethods user={user} />
      <UserSessions userId={user.id} />
      <MemberOf path={`users/${user.id}`} />
      <WhatUserCanUse key={user.id} userId={user.id} />
      <UserAccounts userId={user.id} />
      <Consents userId={user.id} />
      <SignIns userId={user.id} />
      <History objectId={user.id} />
    </Page>
  );
}

export function UserPage(): ReactNode {
  const query = useRead<User>(`users/${usePathId()}?$select=${USER_PROPERTIES}`);
  return (
    <UnlessGone type="user" query={query}>
      {(user) => <Details user={user} />}
    </UnlessGone>
  );
}
