import type { Command, Option } from 'commander';
import { flagOf } from '#settings';
import { note, UsageError } from '#terminal';
import type { GlobalOptions } from './global-options.js';

type GlobalName = keyof GlobalOptions;

/** Says which of the global flags a command does not obey. Without a scope it obeys them all. */
export interface Scope {
  /** This completes "the command …", as the reason why. */
  readonly because: string;
  /** Going on without one of these could act on other data than the user meant. */
  readonly refused?: readonly GlobalName[];
  /** These cannot alter the outcome. Scripts pass them to every command, so they only get a warning. */
  readonly needless?: readonly GlobalName[];
}

export const SCOPES = {
  readsAllTenants: { because: 'is not about one tenant', needless: ['tenant'] },
  changesAllTenants: { because: 'affects every tenant', refused: ['tenant'] },
  stores: {
    because: 'works on all tenants, in the stores that --data-dir or --mongo-url names',
    refused: ['url', 'tenant', 'ca', 'clientId', 'stsUrl'],
  },
  storesOrTenant: {
    because: 'works in the stores that --data-dir or --mongo-url names',
    refused: ['url', 'ca', 'clientId', 'stsUrl'],
  },
  server: { because: 'runs a server', needless: ['tenant', 'ca', 'clientId', 'json'] },
  offline: {
    because: 'calls no server',
    needless: ['dataDir', 'url', 'tenant', 'ca', 'clientId', 'stsUrl'],
  },
} as const satisfies Record<string, Scope>;

const scopes = new WeakMap<Command, Scope>();

/** Gives the command its scope, and leaves the flags that it does not obey out of its help. */
export function withScope(command: Command, scope: Scope): Command {
  scopes.set(command, scope);
  const hidden = new Set<string>([...(scope.refused ?? []), ...(scope.needless ?? [])]);
  const help = command.createHelp();
  const visibleGlobalOptions = (each: Command): Option[] =>
    help.visibleGlobalOptions(each).filter((option) => !hidden.has(option.attributeName()));
  return command.configureHelp({ ...command.configureHelp(), visibleGlobalOptions });
}

/** No flag is passed over in silence, even one that cannot alter the outcome. */
export function warnOfNeedless(name: string, reason: string): void {
  note(`warning: ${flagOf(name)} has no effect, because ${reason}.`);
}

/** Checks the global flags that were typed. Variables are set for many commands, so none is checked. */
export function checkScope(command: Command, typed: GlobalOptions): void {
  const { because, refused = [], needless = [] } = scopes.get(command) ?? {};
  const isTyped = (name: GlobalName): boolean => typed[name] !== undefined;
  const wrong = refused.find(isTyped);
  if (wrong) {
    throw new UsageError(`${flagOf(wrong)} cannot be used here: this command ${because}.`);
  }
  for (const name of needless.filter(isTyped)) warnOfNeedless(name, `this command ${because}`);
}
