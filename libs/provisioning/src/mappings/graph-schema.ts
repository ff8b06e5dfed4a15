import {
  FLOW_TYPES,
  invalid,
  type AttributeMapping,
  type Mappings,
  type ObjectMapping,
  type ProvisionedType,
} from '#domain';
import type { GivenSynchronizationSchema, SynchronizationSchemaResponse } from '#schema';
import { ENTERPRISE_SCHEMA, GROUP_SCHEMA } from '../paths/urns.js';
import { SOURCE_ATTRIBUTES } from './attributes.js';
import { compileMapping, REFERENCES } from './compiled.js';
import { DEFAULT_MAPPINGS } from './defaults.js';
import { parseExpression } from './expression.js';

type Given = GivenSynchronizationSchema['synchronizationRules'][0]['objectMappings'][number];
type GivenAttribute = Given['attributeMappings'][number];
type Shown = SynchronizationSchemaResponse['synchronizationRules'][0]['objectMappings'][number];

/** A job has one rule. */
const RULE_ID = '5c1a0f6e-7d43-4b8a-9e21-3f6b0d8c4a17';

const TYPES = ['user', 'group'] as const;
const NAMES = {
  user: { sourceObjectName: 'User', targetObjectName: ENTERPRISE_SCHEMA },
  group: { sourceObjectName: 'Group', targetObjectName: GROUP_SCHEMA },
} as const;

function showAttribute(mapping: AttributeMapping): Shown['attributeMappings'][number] {
  const { type, name } = parseExpression(mapping.source);
  return {
    targetAttributeName: mapping.target,
    source: { expression: mapping.source, type, name },
    defaultValue: mapping.defaultValue ?? null,
    matchingPriority: mapping.matchingPriority ?? 0,
    flowType: mapping.onlyOnCreation ? 'ObjectAddOnly' : 'Always',
  };
}

/** Shows a job's mappings as Graph's synchronization schema. */
export function showSchema(id: string, mappings = DEFAULT_MAPPINGS): SynchronizationSchemaResponse {
  const objects = TYPES.map((type) => ({
    name: NAMES[type].sourceObjectName,
    attributes: [...SOURCE_ATTRIBUTES[type], REFERENCES[type].source].map((name) => ({ name })),
  }));
  const objectMappings = TYPES.map((type) => ({
    name: `Provision ${type}s`,
    ...NAMES[type],
    enabled: mappings[type].enabled,
    flowTypes: mappings[type].flowTypes.join(', ') || 'None',
    attributeMappings: mappings[type].attributes.map(showAttribute),
  }));
  const ends = { sourceDirectoryName: 'Tenantry', targetDirectoryName: 'SCIM' };
  return {
    id,
    directories: [{ name: ends.sourceDirectoryName, objects }],
    synchronizationRules: [{ id: RULE_ID, name: 'Users and groups', ...ends, objectMappings }],
  };
}

function readSource({ source, targetAttributeName, defaultValue }: GivenAttribute): string {
  const { expression, name, type } = source ?? {};
  if (expression) {
    const parsed = parseExpression(expression);
    // A client that edits only the name would otherwise see its edit lost without a word.
    if (!name || name === parsed.name) return expression;
    throw invalid(`The source of ${targetAttributeName} has a name and an expression that differ.`);
  }
  if (name && type === 'Constant') return `"${name.replace(/["\\]/g, '\\$&')}"`;
  if (name && type !== 'Function') return `[${name}]`;
  if (!source && defaultValue) return '""';
  throw invalid(`The source of ${targetAttributeName} needs an expression.`);
}

function readAttribute(given: GivenAttribute): AttributeMapping {
  const { targetAttributeName, defaultValue, matchingPriority, flowType } = given;
  return {
    target: targetAttributeName,
    source: readSource(given),
    ...(defaultValue && { defaultValue }),
    ...(matchingPriority && { matchingPriority }),
    ...(flowType === 'ObjectAddOnly' && { onlyOnCreation: true }),
  };
}

function readMapping(type: ProvisionedType, all: readonly Given[]): ObjectMapping {
  const [given, second] = all.filter((each) => each.sourceObjectName.toLowerCase() === type);
  if (second) throw invalid(`There are two object mappings for ${type}s.`);
  if (!given) return { ...DEFAULT_MAPPINGS[type], enabled: false };
  const mapping = {
    enabled: given.enabled ?? true,
    flowTypes: given.flowTypes ?? FLOW_TYPES,
    attributes: given.attributeMappings.map(readAttribute),
  };
  compileMapping(type, mapping);
  return mapping;
}

/** A type that the schema leaves out is not provisioned. */
export function readSchema({ synchronizationRules }: GivenSynchronizationSchema): Mappings {
  const [rule] = synchronizationRules;
  if (!rule) throw invalid('The schema needs one synchronization rule.');
  const { objectMappings } = rule;
  return { user: readMapping('user', objectMappings), group: readMapping('group', objectMappings) };
}
