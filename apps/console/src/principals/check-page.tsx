import { Button, Group, Stack, Textarea } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate, useSearchParams } from 'react-router';
import type { SignInCheckResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { LIVE, useRead } from '../api/queries.js';
import { Facts } from '../parts/facts.js';
import { textOf } from '../parts/form-values.js';
import { checkPage, logPage, ObjectLink, realmPage, To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { Notice } from '../parts/status.js';
import { isWorkerSilent } from '../sync/samples.js';
import { useLogStatus } from '../sync/statuses.js';
import { Parked, Quiet } from '../sync/troubles.js';
import { LatestFailure } from './verdict.js';

const TONES = { refusal: 'bad', waiting: 'busy', note: 'plain' } as const;
const PLATFORMS = {
  web: 'Web, so it must redeem the code from a server, with a secret or a certificate',
  spa: 'Single-page, so it must redeem the code from the browser, with no secret',
  publicClient: 'Native, so it must redeem the code with no secret, and not from a browser',
};

/** The STS stops issuing when SYNC has been away for long, whatever the request. */
function Conclusion({ findings }: SignInCheckResponse): ReactNode {
  const sync = useLogStatus(useLog()).data;
  if (sync?.parked) return <Parked lag={sync} name="Its tenant" />;
  if (sync && isWorkerSilent(sync.workerSeenAt, Date.parse(sync.now)))
    return <Quiet title="SYNC has gone quiet" seenAt={sync.workerSeenAt} />;
  if (!sync || findings.some(({ kind }) => kind !== 'note')) return null;
  return (
    <Notice tone="good" title="Nothing was found that stops this request">
      The check does not cover the user's account, or the secret with which a code is redeemed.
    </Notice>
  );
}

function Result({ check }: { check: SignInCheckResponse }): ReactNode {
  const { appId, displayName, applicationId, platform, findings } = check;
  const log = useLog();
  return (
    <>
      <Stack component="section" aria-label="Can it sign in?" gap="xs">
        <Conclusion {...check} />
        {findings.map(({ kind, code, title, advice }) => (
          <Notice key={title} tone={TONES[kind]} title={title}>
            {advice} {code && `The error is ${code}.`}
            {kind === 'waiting' && <To page={logPage(log)}>See what is waiting</To>}
          </Notice>
        ))}
        {appId && <LatestFailure appId={appId} />}
      </Stack>
      {appId && (
        <Section title="The client" padded>
          <Facts
            of={{
              Application: applicationId && (
                <ObjectLink type="application" id={applicationId} name={displayName} />
              ),
              'Service principal': (
                <To page={realmPage(log, appId)}>
                  {check.servicePrincipalId ? displayName : 'It has none'}
                </To>
              ),
              Platform: platform && PLATFORMS[platform],
            }}
          />
        </Section>
      )}
    </>
  );
}

/** Answers "why can't this sign in?" for an OpenID Connect request, and keeps the answer up to date. */
export function CheckPage(): ReactNode {
  const [log, navigate] = [useLog(), useNavigate()];
  const url = useSearchParams()[0].get('url') ?? '';
  const isSaml = /[?&]SAMLRequest=/.test(url);
  const query = useRead<SignInCheckResponse>(
    url && !isSaml ? withQuery('tenantry/signInCheck', { url }) : undefined,
    LIVE,
  );
  return (
    <Page
      title="Check a sign-in"
      about="Says what stands in the way of an OpenID Connect request. It signs no one in."
    >
      <form
        key={url}
        onSubmit={(event) => {
          event.preventDefault();
          const given = textOf(new FormData(event.currentTarget), 'url');
          // The address changes before the page is drawn again, which a second click can come before.
          const isSame = given === new URLSearchParams(location.search).get('url');
          void navigate(checkPage(log, given), { replace: isSame });
        }}
      >
        <Textarea
          name="url"
          label="Sign-in URL"
          description="The address that the application sends the browser to. Add login_hint=<user name> to count that user's own consents."
          placeholder="https://…/oauth2/v2.0/authorize?client_id=…"
          rows={4}
          required
          defaultValue={url}
        />
        <Group mt="xs">
          <Button type="submit">Check</Button>
        </Group>
      </form>
      {isSaml && (
        <Notice tone="plain" title="This is a SAML request, which this page does not check">
          The page of its service principal says whether it can sign in and why its latest sign-in
          failed, and previews a user's token.
        </Notice>
      )}
      {url && !isSaml && <Loaded query={query}>{(check) => <Result check={check} />}</Loaded>}
    </Page>
  );
}
