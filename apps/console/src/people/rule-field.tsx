import { Stack, Text, Textarea } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { skipToken, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { LONGEST_RULE } from '#domain';
import type { RulePreviewResponse } from '#schema';
import { request } from '../api/client.js';
import { TYPING_MS } from '../parts/listing.js';
import { figure } from '../parts/wording.js';

const NAMED = 5;

function Matches({ preview }: { preview: RulePreviewResponse }): ReactNode {
  const { checked, matched, after, value } = preview;
  const among = after ? ` of the first ${figure(checked)}` : '';
  return (
    <>
      <Text size="sm" fw={500}>
        {figure(matched)}
        {among} {matched === 1 && !after ? 'user meets' : 'users meet'} this rule.
      </Text>
      {value.map(({ id, displayName, userPrincipalName }) => (
        <Text key={id} size="xs" truncate>
          {displayName} ({userPrincipalName})
        </Text>
      ))}
      {matched > value.length && <Text size="xs">and {figure(matched - value.length)} more</Text>}
    </>
  );
}

/** The field `membershipRule`, with the users who meet what has been typed. */
export function RuleField({
  rule,
  required,
}: {
  rule?: string | null;
  required?: boolean;
}): ReactNode {
  const { tenant } = useParams();
  const [typed, setTyped] = useState(rule ?? '');
  const [membershipRule] = useDebouncedValue(typed.trim(), TYPING_MS);
  const body = { membershipRule, top: NAMED };
  const preview = useQuery<RulePreviewResponse>({
    queryKey: [tenant, 'rule preview', membershipRule],
    queryFn: membershipRule
      ? ({ signal }) => request('POST', 'groups/previewDynamicMembership', { tenant, body, signal })
      : skipToken,
  });
  // What is shown must be about the rule in the field, and not about an earlier one.
  const isCurrent = membershipRule === typed.trim() && !preview.isFetching;
  return (
    <>
      <Textarea
        name="membershipRule"
        label="Membership rule"
        description={required ? undefined : 'Leave it empty to add members by hand.'}
        placeholder={'user.department -eq "Sales"'}
        required={required}
        rows={3}
        maxLength={LONGEST_RULE}
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={typed}
        onChange={(event) => setTyped(event.currentTarget.value)}
      />
      <Stack gap={2} role="status" mih={24}>
        {!isCurrent && <Text size="sm">Checking…</Text>}
        {isCurrent && preview.error && (
          <Text size="sm" c="var(--bad)">
            {preview.error.message}
          </Text>
        )}
        {isCurrent && !preview.error && preview.data && <Matches preview={preview.data} />}
      </Stack>
    </>
  );
}
