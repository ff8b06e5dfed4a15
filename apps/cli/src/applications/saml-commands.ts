import { Option, type Command } from 'commander';
import { find, pathOf, SERVICE_PRINCIPAL, type Api, type ServicePrincipal } from '#client';
import type { PrincipalCertificateResponse } from '#schema';
import { Failure, printable } from '#terminal';
import { defineCommand, defineGroup } from '../invocation/define.js';
import { dateOption } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { afterGrant, grantOptions, type GrantOptions } from './provisioning.js';
import { reportSaml, samlSettingsOf } from './saml-setup.js';

interface Target {
  readonly graph: Api;
  readonly principal: ServicePrincipal;
  readonly path: string;
}

async function targetOf(call: Invocation, name: string): Promise<Target> {
  const graph = await call.graph();
  const principal = await find<ServicePrincipal>(graph, SERVICE_PRINCIPAL, name);
  return { graph, principal, path: pathOf(SERVICE_PRINCIPAL, principal) };
}

async function certificateOf(
  { graph, principal }: Target,
  given: string,
): Promise<PrincipalCertificateResponse> {
  const wanted = given.replace(/[\s:]/g, '').toUpperCase();
  const { certificates } = await samlSettingsOf(graph, principal);
  const found = certificates.find(({ thumbprint }) => thumbprint === wanted);
  if (found) return found;
  const hint = `See \`tenantry sp signing-certificate list ${principal.appId}\`.`;
  throw new Failure(printable(`${principal.displayName} has no certificate ${given}. ${hint}`));
}

async function show(call: Invocation, name: string): Promise<void> {
  const { graph, principal } = await targetOf(call, name);
  reportSaml(call, principal, await samlSettingsOf(graph, principal));
}

async function list(call: Invocation, name: string): Promise<void> {
  const { graph, principal } = await targetOf(call, name);
  call.list(
    (await samlSettingsOf(graph, principal)).certificates,
    {
      Thumbprint: ({ thumbprint }) => thumbprint,
      State: ({ state }) => state,
      Expires: ({ endDateTime }) => endDateTime,
    },
    `${principal.displayName} has no signing certificates.`,
  );
}

async function stage(
  call: Invocation<GrantOptions & { end?: string }>,
  name: string,
): Promise<void> {
  const target = await targetOf(call, name);
  const { graph, principal, path } = target;
  const { thumbprint } = await graph.post<{ thumbprint: string }>(
    `${path}/addTokenSigningCertificate`,
    { endDateTime: call.options.end },
  );
  const made = await certificateOf(target, thumbprint);
  const next = `tenantry sp signing-certificate activate ${principal.appId} ${thumbprint}`;
  await afterGrant(call, SERVICE_PRINCIPAL, principal, () =>
    call.report(
      made,
      () => `${made.pem}\nOnce the application has this certificate, run:\n  ${next}`,
    ),
  );
}

async function activate(
  call: Invocation<GrantOptions>,
  name: string,
  given: string,
): Promise<void> {
  const target = await targetOf(call, name);
  const chosen = await certificateOf(target, given);
  const { thumbprint, endDateTime } = chosen;
  if (Date.parse(endDateTime) <= Date.now()) throw new Failure(`It expired at ${endDateTime}.`);
  await target.graph.patch(target.path, { preferredTokenSigningKeyThumbprint: thumbprint });
  await afterGrant(call, SERVICE_PRINCIPAL, target.principal, () =>
    call.say({ ...chosen, state: 'active' }, `Chose ${thumbprint} to sign its tokens.`),
  );
}

async function remove(
  call: Invocation<{ force?: boolean }>,
  name: string,
  given: string,
): Promise<void> {
  const target = await targetOf(call, name);
  const { keyId, thumbprint, state } = await certificateOf(target, given);
  if (state === 'active' && !call.options.force) {
    throw new Failure('It is active, so sign-in would stop. Activate another, or add --force.');
  }
  await call.write(target.graph, 'POST', `${target.path}/removeKey`, { keyId });
  call.say({ keyId, thumbprint }, `Removed the certificate ${thumbprint}.`);
}

const THUMBPRINT = '5D1F0C7A9B3E44A2C86E1B7F20D9A4C3E5B60718';

export function addSaml(parent: Command): void {
  defineCommand(
    parent,
    {
      usage: 'saml <sp>',
      about: 'Show what to enter in a SAML application',
      examples: ['sp saml Expenses'],
    },
    show,
  );
  const group = defineGroup(parent, {
    usage: 'signing-certificate',
    about: 'Manage the certificates that sign its SAML tokens',
  });
  defineCommand(
    group,
    { usage: 'list <sp>', about: 'List them', examples: ['sp signing-certificate list Expenses'] },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'stage <sp>',
      about: 'Make one, which the metadata lists but which does not sign yet',
      options: [
        dateOption('--end', 'when it expires (default: three years on)'),
        ...grantOptions(),
      ],
      examples: ['sp signing-certificate stage Expenses'],
    },
    stage,
  );
  defineCommand(
    group,
    {
      usage: 'activate <sp> <thumbprint>',
      about: 'Sign with this one',
      options: grantOptions(),
      examples: [`sp signing-certificate activate Expenses ${THUMBPRINT}`],
    },
    activate,
  );
  defineCommand(
    group,
    {
      usage: 'remove <sp> <thumbprint>',
      about: 'Remove one, with its private key',
      options: [new Option('--force', 'even the active one, which stops sign-in')],
      examples: [`sp signing-certificate remove Expenses ${THUMBPRINT}`],
    },
    remove,
  );
}
