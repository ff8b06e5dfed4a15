import { APPLICATION, withProperty, type Connection, type Registered } from '#client';
import { GLOBAL_ADMINISTRATOR, type AppRole } from '#domain';
import { checkFixedIds, checkFixedSecrets } from './fixed-values.js';
import type { Given } from './format.js';
import { planAccessPass } from './plan-access-pass.js';
import { planBranding } from './plan-branding.js';
import { planConsents, planUserConsent } from './plan-consents.js';
import { planDefaultDomain, planOrganization, planSkus } from './plan-organization.js';
import { planPasswordReset } from './plan-password-reset.js';
import { planFederation } from './plan-federation.js';
import { planAssignments, planLinked, planPermissions, planRoles } from './plan-links.js';
import { planLogo } from './plan-logo.js';
import { planGroup, planUser } from './plan-people.js';
import { planConditionalAccess } from './plan-policies.js';
import { planProvisioning } from './plan-provisioning.js';
import { planReferences } from './plan-references.js';
import { planApplication, planPrincipal } from './plan-registrations.js';
import { planScimTokens } from './plan-scim-tokens.js';
import { planSubscriptions } from './plan-subscriptions.js';
import { planTenant } from './plan-tenant.js';
import { planLicenses, planManager } from './plan-user-links.js';
import { RegisteredNames, type Declared } from './registered-names.js';
import { inParallel, PHASES, type Step } from './steps.js';
import type { Handle, TenantPlan } from './tenant-plan.js';
import type { DirectoryFile, Wanted, WantedTenant } from './wanted.js';

/** The app roles that a principal will have: the file's, over what it and its application have. */
async function appRolesOf(
  { graph }: TenantPlan,
  { entry, name }: Handle,
  { appId, appRoles }: Given<'servicePrincipal'>,
  [tenant, file]: [WantedTenant, DirectoryFile],
): Promise<AppRole[]> {
  const declared = appId
    ? file.tenants.flatMap((each) => each.applications).find(({ given }) => given.appId === appId)
    : tenant.applications.find(({ given }) => given.displayName === name);
  const registered =
    !entry && graph && appId ? await withProperty(graph, APPLICATION, 'appId', appId) : [];
  const held = ((entry ?? registered[0]) as Registered | undefined)?.appRoles ?? [];
  const replaced = appRoles && entry?.servicePrincipalType === 'Legacy';
  const all = [...(replaced ? [] : held), ...(declared?.given.appRoles ?? []), ...(appRoles ?? [])];
  return [...new Map(all.map((role) => [role.id, role])).values()];
}

/** One tenant's steps, and the objects that its entry declares, in the entry's order. */
export interface PlannedTenant {
  readonly steps: readonly Step[];
  readonly newAdmin?: Handle;
  readonly users: readonly Declared<Given<'user'>>[];
  readonly groups: readonly Declared<Given<'group'>>[];
  readonly applications: readonly Declared<Given<'application'>>[];
  readonly principals: readonly Declared<Given<'servicePrincipal'>>[];
}

/** It leaves its problems in the file's source. */
export async function planEntry(
  connection: Connection,
  tenant: WantedTenant,
  file: DirectoryFile,
): Promise<PlannedTenant | undefined> {
  const context = await planTenant(connection, tenant);
  if (!context) return undefined;
  const { plan, newAdmin } = context;
  await inParallel(tenant.federations, (federation) => planFederation(plan, federation, context));
  const declare = async <Entry>(
    entries: readonly Wanted<Entry>[],
    planOne: (wanted: Wanted<Entry>) => Promise<Handle>,
  ): Promise<Declared<Entry>[]> => {
    const declared: Declared<Entry>[] = [];
    await inParallel([...entries.entries()], async ([index, wanted]) => {
      declared[index] = { ...wanted, handle: await planOne(wanted) };
    });
    return declared;
  };
  // Everything is declared before any link is resolved, so the file's order does not matter.
  const users = await declare(tenant.users, (user) => planUser(plan, user, context));
  const groups = await declare(tenant.groups, (group) => planGroup(plan, group));
  const applications = await declare(tenant.applications, (application) =>
    planApplication(plan, application),
  );
  const principals = await declare(tenant.principals, (principal) =>
    planPrincipal(plan, principal),
  );

  await checkFixedIds(plan, [...users, ...groups, ...applications, ...principals]);
  await checkFixedSecrets(plan, [...applications, ...principals]);
  await inParallel([...users, ...groups, ...principals], async ({ handle, given, place }) => {
    const assumed = handle === newAdmin ? [GLOBAL_ADMINISTRATOR] : [];
    if (given.roles) await planRoles(plan, handle, given.roles, place.at('roles'), assumed);
  });
  for (const { handle, given, place } of users) planAccessPass(plan, handle, given, place);
  await inParallel(groups, async ({ handle, given, place }) => {
    if (given.members) await planLinked(plan, handle, 'member', given.members, place.at('members'));
  });
  await inParallel(users, (user) => planManager(plan, user));
  for (const user of users) planLicenses(plan, user);
  await inParallel(
    [...groups, ...applications, ...principals],
    async ({ handle, given, place }) => {
      if (given.owners) await planLinked(plan, handle, 'owner', given.owners, place.at('owners'));
    },
  );
  await inParallel(principals, async ({ handle, given, place }) => {
    const { permissions, assignments } = given;
    if (permissions) await planPermissions(plan, handle, permissions, place.at('permissions'));
    if (!assignments) return;
    const appRoles = await appRolesOf(plan, handle, given, [tenant, file]);
    const offer = { displayName: handle.name, appRoles };
    await planAssignments(plan, handle, offer, assignments, place.at('assignments'));
  });
  const names = new RegisteredNames(plan, file, applications, principals);
  await inParallel(applications, (application) => planReferences(plan, names, application));
  await inParallel(applications, (application) => planLogo(plan, application));
  await inParallel(principals, (principal) => planConsents(plan, names, principal));
  await inParallel(principals, (principal) => planProvisioning(plan, principal));
  await planUserConsent(plan, tenant);
  await planOrganization(plan, tenant);
  await planDefaultDomain(plan, tenant, context);
  await planSkus(plan, tenant);
  await planBranding(plan, tenant);
  await planPasswordReset(plan, tenant);
  await planScimTokens(plan, tenant);
  await planConditionalAccess(plan, names, tenant);
  await planSubscriptions(plan, tenant);
  return { steps: plan.steps, newAdmin, users, groups, applications, principals };
}

/** What would make the directory match the file. It only reads, and throws every problem at once. */
export async function planFile(connection: Connection, file: DirectoryFile): Promise<Step[]> {
  const steps: (readonly Step[])[] = [];
  for (const tenant of file.tenants) {
    steps.push((await planEntry(connection, tenant, file))?.steps ?? []);
  }
  file.source.check();
  return inOrder(steps.flat());
}

export function inOrder(steps: readonly Step[]): Step[] {
  return steps
    .map((step) => ({ step, phase: PHASES.indexOf(step.phase), line: step.place.line }))
    .sort((a, b) => a.phase - b.phase || a.line - b.line)
    .map(({ step }) => step);
}
