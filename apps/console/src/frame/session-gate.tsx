import { Container } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { ConsoleSessionResponse } from '#schema';
import { request } from '../api/client.js';
import { SESSION_KEY } from '../api/queries.js';
import { Loaded } from '../parts/loaded.js';
import { SESSION_PATH, SessionContext } from '../session/session.js';
import { SignInPage } from './sign-in-page.js';

/** Shows the sign-in page in place of any other, so the address survives signing in. */
export function SessionGate({ children }: { children: ReactNode }): ReactNode {
  const query = useQuery({
    queryKey: SESSION_KEY,
    queryFn: () => request<ConsoleSessionResponse>('GET', SESSION_PATH),
  });
  const [wasSignedIn, setWasSignedIn] = useState(false);
  if (query.data?.viewer && !wasSignedIn) setWasSignedIn(true);
  if (!query.data) {
    return (
      <Container component="main" size="xs" pt="20vh">
        <Loaded query={query}>{() => null}</Loaded>
      </Container>
    );
  }
  const { viewer, signInUrl, stsUrl, loginUrl, testMode, sendsMail } = query.data;
  if (!viewer) return <SignInPage signInUrl={signInUrl} hasEnded={wasSignedIn} />;
  return (
    <SessionContext value={{ viewer, stsUrl, loginUrl, testMode, sendsMail }}>
      {children}
    </SessionContext>
  );
}
