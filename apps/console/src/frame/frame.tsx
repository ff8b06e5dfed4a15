import { Anchor, AppShell, Box, Burger, Group } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { Suspense, type ReactNode } from 'react';
import { Outlet, useLocation } from 'react-router';
import { Loading } from '../parts/loaded.js';
import { Brand } from './brand.js';
import { CrashBoundary } from './crash-boundary.js';
import { Finder } from './finder.js';
import { Navigation } from './navigation.js';
import { ViewerBar } from './viewer-bar.js';
import { Warnings } from './warnings.js';

const NAVBAR_WIDTH = 240;

export function Frame(): ReactNode {
  const [opened, { toggle, close }] = useDisclosure();
  const { pathname } = useLocation();
  return (
    <AppShell
      header={{ height: 56 }}
      navbar={{ width: NAVBAR_WIDTH, breakpoint: 'sm', collapsed: { mobile: !opened } }}
      padding="lg"
    >
      <AppShell.Header>
        <Anchor href="#content" className="skip-link">
          Skip to the content
        </Anchor>
        <Group h="100%" px="lg" gap="sm" wrap="nowrap">
          <Burger opened={opened} onClick={toggle} hiddenFrom="sm" size="sm" aria-label="Menu" />
          <Box w={NAVBAR_WIDTH - 12} flex="none" visibleFrom="sm">
            <Brand />
          </Box>
          <Finder />
          <ViewerBar />
        </Group>
      </AppShell.Header>
      <AppShell.Navbar p="xs" onClick={close} style={{ overflowY: 'auto' }}>
        <Navigation />
      </AppShell.Navbar>
      <AppShell.Main id="content">
        {/* The key keeps one object's forms and pages from carrying over to another. */}
        <Box key={pathname} maw="90rem" mx="auto">
          <Warnings />
          <CrashBoundary>
            <Suspense fallback={<Loading />}>
              <Outlet />
            </Suspense>
          </CrashBoundary>
        </Box>
      </AppShell.Main>
    </AppShell>
  );
}
