import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useNavigate, useParams, useSearchParams } from 'react-router';
import {
  ACCESS_PATHS,
  appliesInWords,
  completeOutline,
  controlsInWords,
  FIXED_ENTRIES,
  isGuid,
  outlineOf,
  verdictOf,
  type WhatIfResult,
} from '#domain';
import type { Collection } from '#schema';
import { request, withQuery } from '../api/client.js';
import { queryClient } from '../api/queries.js';
import { ObjectLink, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Notice } from '../parts/status.js';
import { PolicyStatus } from './policy-page.js';
import { accessPage, useEntryNames, useSecurityDefaults } from './rules.js';
import { WhatIfForm, type Question } from './what-if-form.js';

const TONES = { blocked: 'bad', asked: 'plain', uncertain: 'warn', allowed: 'good' } as const;

function bodyOf({ user, app, action, ip, client = 'browser' }: Question): object {
  return {
    signInIdentity: { userId: user },
    signInContext: action
      ? { userAction: 'registerSecurityInformation' }
      : { includeApplications: [app] },
    signInConditions: { ipAddress: ip, clientAppType: client },
  };
}

function Results({
  results,
  hasDefaults,
}: {
  results: readonly WhatIfResult[];
  hasDefaults: boolean;
}): ReactNode {
  const { kind, sentence } = verdictOf(results, hasDefaults);
  return (
    <>
      <Notice tone={TONES[kind]} role="status" title={sentence} />
      <Section title="Each policy">
        <Rows
          label="results"
          items={results.toSorted((a, b) => Number(b.policyApplies) - Number(a.policyApplies))}
          keyOf={({ id }) => id}
          empty="There are no policies."
          columns={{
            Policy: ({ id, displayName }) => (
              <ObjectLink type="conditionalAccessPolicy" id={id} name={displayName} />
            ),
            State: ({ state }) => <PolicyStatus state={state} />,
            Applies: appliesInWords,
            Then: (result) => controlsInWords(outlineOf(result)),
          }}
        />
      </Section>
    </>
  );
}

function Answer({ question }: { question: Question }): ReactNode {
  const { tenant } = useParams();
  const defaults = useSecurityDefaults();
  const query = useQuery({
    queryKey: ['what if', tenant, question],
    queryFn: ({ signal }) =>
      request<Collection<WhatIfResult>>('POST', ACCESS_PATHS.whatIf, {
        tenant,
        signal,
        body: bodyOf(question),
      }),
  });
  return (
    <Loaded query={defaults}>
      {({ isEnabled }) => (
        <Loaded query={query}>
          {({ value }) => <Results results={value} hasDefaults={isEnabled && !question.action} />}
        </Loaded>
      )}
    </Loaded>
  );
}

export function WhatIfPage(): ReactNode {
  const [parameters] = useSearchParams();
  const [navigate, page] = [useNavigate(), `${accessPage(useLog())}/what-if`];
  const asked: Question = Object.fromEntries(parameters);
  const ids = (id = ''): string[] => (isGuid(id) ? [id] : []);
  const named = completeOutline({
    includeUsers: ids(asked.user),
    includeApplications: ids(asked.app),
  });
  const names = useEntryNames([named]).data;
  const ask = (question: Question): void => {
    const address = withQuery(page, question);
    void queryClient.invalidateQueries({ queryKey: ['what if'] });
    void navigate(address, { replace: address === withQuery(page, asked) });
  };
  return (
    <Page
      title="What If"
      about="See what the stored policies would do with a sign-in. It signs no one in, and does not cover the user's account or assignment."
    >
      <Section title="The sign-in" padded>
        <WhatIfForm
          key={parameters.toString()}
          asked={asked}
          nameOf={(id) =>
            id && (names?.get(id) ?? (isGuid(id) ? FIXED_ENTRIES.application[id] : undefined) ?? id)
          }
          ask={ask}
        />
      </Section>
      {asked.user && <Answer question={asked} />}
    </Page>
  );
}
