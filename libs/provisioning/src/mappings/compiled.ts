import {
  fold,
  invalid,
  type AttributeMapping,
  type FlowType,
  type Group,
  type ObjectMapping,
  type ProvisionedType,
  type User,
} from '#domain';
import { attributePath, parsePath, type Path, type ScimValue } from '../paths/path.js';
import { attributeOf, SOURCE_ATTRIBUTES } from './attributes.js';
import { MANAGER_PATH } from './defaults.js';
import { attributesIn, evaluate, parseExpression, type Expression } from './expression.js';

interface Rule extends AttributeMapping {
  readonly path: Path;
  readonly expression: Expression;
}

/** One type's mappings, parsed and checked. */
export interface CompiledMapping {
  readonly enabled: boolean;
  readonly flowTypes: readonly FlowType[];
  readonly rules: readonly Rule[];
  /** Whether a user's manager, or a group's members, are sent. */
  readonly sendsReferences: boolean;
}

/** What one attribute of the target should hold. */
export interface Wanted {
  readonly path: Path;
  readonly value: ScimValue | undefined;
  readonly matchingPriority?: number;
  readonly onlyOnCreation?: true;
}

export const REFERENCES = {
  user: { source: 'manager', target: MANAGER_PATH },
  group: { source: 'members', target: 'members' },
} as const;

const REQUIRED = { user: ['userName', 'active'], group: ['displayName'] } as const;
/** The target owns the first four, and never shows a password, which could then never agree. */
const RESERVED = ['id', 'meta', 'schemas', 'groups', 'password'];

const isAt = ({ path }: Rule, target: string): boolean => fold(path.text) === fold(target);

function checkRule(type: ProvisionedType, rule: Rule): void {
  const { path, expression, target } = rule;
  const reference = REFERENCES[type];
  if (RESERVED.includes(fold(attributePath(path)))) {
    throw invalid(`The target attribute ${target} cannot be mapped.`);
  }
  if (fold(attributePath(path)) === fold(reference.target)) {
    const isPlain = isAt(rule, reference.target) && rule.source === `[${reference.source}]`;
    if (isPlain && !rule.matchingPriority && !rule.defaultValue && !rule.onlyOnCreation) return;
    throw invalid(`${reference.target} can be mapped only from [${reference.source}], as it is.`);
  }
  const known = SOURCE_ATTRIBUTES[type];
  const unknown = attributesIn(expression).find((name) => !known.map(fold).includes(fold(name)));
  if (unknown) {
    throw invalid(
      `A ${type} has no attribute [${unknown}] for ${target}. It has ${known.join(', ')}.`,
    );
  }
  if (rule.matchingPriority && (rule.defaultValue || attributesIn(expression).length === 0)) {
    throw invalid(`Accounts cannot be matched on ${target}, whose value many could share.`);
  }
  if (isAt(rule, 'active') && (rule.onlyOnCreation || rule.matchingPriority)) {
    throw invalid('The mapping to active must always apply, and cannot be matched on.');
  }
}

/** One attribute cannot be a text for one mapping and an object or a list for another. */
function clash({ path: a }: Rule, { path: b }: Rule): boolean {
  if (fold(attributePath(a)) !== fold(attributePath(b))) return false;
  const formOf = (path: Path): string => `${!path.entryType} ${!path.subAttribute}`;
  return fold(a.text) === fold(b.text) || formOf(a) !== formOf(b);
}

/** Throws a refusal that names the first fault. */
export function compileMapping(type: ProvisionedType, mapping: ObjectMapping): CompiledMapping {
  const all = mapping.attributes.map((each) => ({
    ...each,
    path: parsePath(each.target),
    expression: parseExpression(each.source),
  }));
  all.forEach((rule, index) => {
    checkRule(type, rule);
    if (all.slice(0, index).some((earlier) => clash(earlier, rule))) {
      throw invalid(`The target attribute ${rule.target} is mapped twice.`);
    }
  });
  const missing = REQUIRED[type].find((target) => !all.some((rule) => isAt(rule, target)));
  if (missing) throw invalid(`A ${type} needs a mapping to ${missing}.`);
  if (!all.some((rule) => rule.matchingPriority)) {
    throw invalid(`A ${type} needs a mapping with a matchingPriority, to find existing accounts.`);
  }
  const rules = all.filter((rule) => !isAt(rule, REFERENCES[type].target));
  const { enabled, flowTypes } = mapping;
  return { enabled, flowTypes, rules, sendsReferences: rules.length < all.length };
}

/** Whatever the mapping to `active` says, a disabled user is never active. */
export function wantedFor({ rules }: CompiledMapping, source: User | Group): Wanted[] {
  return rules.map((rule) => {
    const { path, matchingPriority, onlyOnCreation } = rule;
    const text =
      evaluate(rule.expression, (name) => attributeOf(source, name)) ?? rule.defaultValue;
    const isTrue = text?.toLowerCase() === 'true';
    if (source.objectType === 'user' && isAt(rule, 'active')) {
      return { path, value: isTrue && source.accountEnabled };
    }
    const isFlag = text !== undefined && fold(path.subAttribute ?? '') === 'primary';
    return { path, value: isFlag ? isTrue : text, matchingPriority, onlyOnCreation };
  });
}
