import {
  live,
  removalLimitOf,
  syncsAll,
  uniqueName,
  type Mappings,
  type ProvisionedType,
  type ScimDialect,
  type SynchronizationJob,
} from '#domain';
import type { Keyring } from '#secrets';
import type { DirectoryStore } from '#storage';
import { compileMapping, type CompiledMapping } from '../mappings/compiled.js';
import { DEFAULT_MAPPINGS } from '../mappings/defaults.js';
import { STANDARD_FLAG } from '../scim/address.js';
import { ScimClient, type Send } from '../scim/client.js';
import { withLargeAnswers } from '../scim/large-answers.js';
import { AccountLinks, type LinkReader } from './account-links.js';
import { connectionOf } from './connection.js';
import { Scope } from './scope.js';

export interface RunParts {
  readonly store: DirectoryStore;
  readonly keyring: Keyring;
  readonly tenantId: string;
  readonly job: SynchronizationJob;
  readonly rows: LinkReader;
  readonly send: Send;
}

/** A job with its target, as they are now. It serves for one delivery or one page. */
export interface Run extends Omit<RunParts, 'rows' | 'send'> {
  /** The id of the directory's object that holds the address. */
  readonly targetId: string;
  readonly dialect: ScimDialect;
  readonly removalLimit: number;
  readonly mappings: Record<ProvisionedType, CompiledMapping>;
  readonly links: AccountLinks;
  readonly client: ScimClient;
  newScope(): Scope;
}

const compiled = new WeakMap<Mappings, Run['mappings']>();

function compiledOnce(mappings: Mappings): Run['mappings'] {
  const both = compiled.get(mappings) ?? {
    user: compileMapping('user', mappings.user),
    group: compileMapping('group', mappings.group),
  };
  compiled.set(mappings, both);
  return both;
}

/** Returns nothing while the job has no address, or its principal is among the deleted items. */
export async function openRun({ rows, send, ...parts }: RunParts): Promise<Run | undefined> {
  const { store, keyring, tenantId, job } = parts;
  const principalId = job.servicePrincipalId;
  const targetId = await store.claimant(tenantId, uniqueName.synchronizationTarget(principalId));
  const objects = targetId ? await store.objects(tenantId, [principalId, targetId]) : [];
  const [target] = objects.flatMap((each) => live(each, 'synchronizationTarget') ?? []);
  const connection = connectionOf(keyring, tenantId, target);
  if (!target || !connection || !objects.some((each) => live(each, 'servicePrincipal')))
    return undefined;
  const hasFlag = new URL(connection.address).searchParams.has(STANDARD_FLAG);
  return {
    ...parts,
    targetId: target.id,
    dialect: hasFlag ? 'standard' : (job.dialect ?? 'standard'),
    removalLimit: removalLimitOf(job, target),
    mappings: compiledOnce(job.mappings ?? DEFAULT_MAPPINGS),
    links: new AccountLinks(rows, connection.address),
    client: new ScimClient(connection, send, withLargeAnswers(send, tenantId)),
    newScope: () => new Scope(store, tenantId, principalId, syncsAll(target)),
  };
}
