import { isGuid } from './names.js';
import { operatorNamed } from './operators.js';

/** What the console and the command line let someone ask of `auditLogs/directoryAudits`. */
export interface AuditSearch {
  /** Times in ISO 8601. Both are inclusive. */
  readonly since?: string;
  readonly until?: string;
  /** An object's id or whole name, or an operator token's name. */
  readonly actor?: string;
  /** An object's id or whole name. */
  readonly target?: string;
  readonly result?: 'success' | 'failure';
}

const ACTOR_NAMES = ['user/userPrincipalName', 'user/displayName', 'app/displayName'];

function equals(property: string, text: string): string {
  return `${property} eq '${text.replaceAll("'", "''")}'`;
}

function actorTest(text: string): string {
  if (isGuid(text)) return equals('actor', text);
  const names = ACTOR_NAMES.map((name) => equals(`initiatedBy/${name}`, text));
  return `(${[...names, equals('actor', operatorNamed(text))].join(' or ')})`;
}

function targetTest(text: string): string {
  const names = isGuid(text) ? ['id'] : ['userPrincipalName', 'displayName'];
  return `targetResources/any(t: ${names.map((name) => equals(`t/${name}`, text)).join(' or ')})`;
}

/** The value of `$filter`. A search for everything has none. */
export function auditFilterOf(search: AuditSearch): string | undefined {
  const { since, until, actor, target, result } = search;
  const tests = [
    since && `activityDateTime ge ${since}`,
    until && `activityDateTime le ${until}`,
    actor && actorTest(actor),
    target && targetTest(target),
    result && equals('result', result),
  ];
  return tests.filter(Boolean).join(' and ') || undefined;
}

interface ModifiedProperty {
  readonly oldValue: string | null;
  readonly newValue: string | null;
}

/** Entra writes a value as JSON, mostly in a list. */
function valueInWords(encoded: string | null): string {
  const items = [JSON.parse(encoded ?? '[]') as unknown].flat();
  return items.map((item) => (typeof item === 'string' ? item : JSON.stringify(item))).join(', ');
}

export function modificationInWords({ oldValue, newValue }: ModifiedProperty): string {
  if (oldValue === null && newValue === null) return '(not shown)';
  const [before, after] = [valueInWords(oldValue), valueInWords(newValue) || '(none)'];
  return before ? `${before} → ${after}` : after;
}
