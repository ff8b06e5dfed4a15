import { Button, Container, Divider, PasswordInput, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { IconBuilding } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request, withQuery } from '../api/client.js';
import { Brand } from './brand.js';
import { textOf } from '../parts/form-values.js';
import { Notice } from '../parts/status.js';
import { SESSION_PATH } from '../session/session.js';

/** The pages outside a tenant are the operator's, so from those an administrator goes to the start. */
function administratorsPage(): string | undefined {
  const { pathname, search } = location;
  return /^\/console\/tenants\/./.test(pathname) ? pathname + search : undefined;
}

interface Props {
  readonly signInUrl: string;
  /** The viewer was signed in until a moment ago. */
  readonly hasEnded: boolean;
}

export function SignInPage({ signInUrl, hasEnded }: Props): ReactNode {
  useDocumentTitle('Sign in · Tenantry');
  const signIn = useMutation({
    mutationFn: (token: string) => request('POST', SESSION_PATH, { body: { token } }),
    // The page is loaded again, so that it holds neither the token nor what an earlier viewer read.
    onSuccess: () => location.reload(),
  });
  return (
    <Container component="main" size={440} pt="min(14vh, 8rem)">
      <Brand />
      <Stack className="card" p="xl" mt="md">
        <Title order={1}>Sign in to the console</Title>
        {hasEnded && (
          <Notice tone="warn" role="alert" title="You need to sign in again">
            Your session has ended, or security defaults or a policy now ask for more than it
            showed.
          </Notice>
        )}
        <Stack gap="xs">
          <Text size="sm" c="dimmed">
            If you manage a tenant, use your account in it.
          </Text>
          <Button
            component="a"
            href={withQuery(signInUrl, { page: administratorsPage() })}
            leftSection={<IconBuilding size={18} />}
          >
            Continue as a tenant administrator
          </Button>
        </Stack>
        <Divider label="or, if you run this server" />
        <form
          onSubmit={(event) => {
            event.preventDefault();
            signIn.mutate(textOf(new FormData(event.currentTarget), 'token'));
          }}
        >
          <PasswordInput
            name="token"
            label="Operator token"
            description="TENANTRY_OPERATOR_TOKEN, or operator.token in the data directory."
            autoComplete="current-password"
            required
            withAsterisk={false}
            error={signIn.error?.message}
            errorProps={{ role: 'alert' }}
          />
          <Button type="submit" variant="default" fullWidth mt="sm" loading={signIn.isPending}>
            Sign in
          </Button>
        </form>
      </Stack>
    </Container>
  );
}
