import { Option, type Command } from 'commander';
import { find, GROUP, nameOf, pathOf, type Entry, type Properties } from '#client';
import { groupTypesFor, progressInWords } from '#domain';
import type { GroupResponse, RulePreviewResponse } from '#schema';
import { Failure, note, plural, printableLines } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import { defined, eitherOf, switched, wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';

const LARGEST_TOP = 10_000;
const RULE = 'membershipRule,membershipRuleProcessingState,membershipRuleProcessingStatus';

export interface RuleOptions {
  /** It is false for `--no-rule`. */
  readonly rule?: string | false;
  readonly pause?: boolean;
  readonly resume?: boolean;
}

export function ruleOption(): Option {
  return new Option('--rule <rule>', 'its members are the users who meet this rule');
}

export function ruleChangeOptions(): Option[] {
  return [
    ruleOption(),
    new Option('--no-rule', 'keep its members, and manage them by hand'),
    ...eitherOf(
      new Option('--pause', 'stop following the rule'),
      new Option('--resume', 'follow the rule again'),
    ),
  ];
}

/** The properties that the flags stand for, on a new group or on one that exists. */
export function ruleProperties({ rule, pause, resume }: RuleOptions, group?: Entry): Properties {
  const membershipRule = rule === false ? null : rule;
  const isOn = switched(resume, pause);
  if (group && isOn !== undefined && !(membershipRule ?? group.membershipRule)) {
    throw new Failure(`The group ${nameOf(group)} has no rule.`);
  }
  return defined({
    membershipRule,
    groupTypes:
      membershipRule === undefined
        ? undefined
        : groupTypesFor(membershipRule, group?.groupTypes as string[] | undefined),
    membershipRuleProcessingState: isOn === undefined ? undefined : isOn ? 'On' : 'Paused',
  });
}

async function readRule(call: Invocation, group: Entry): Promise<GroupResponse> {
  return (await call.graph()).get(`${pathOf(GROUP, group)}?$select=${RULE}`);
}

/** A large tenant's rule is still being applied when the write returns. */
export async function noteProgress(call: Invocation, group: Entry): Promise<void> {
  if (!group.membershipRule) return;
  const progress = (await readRule(call, group)).membershipRuleProcessingStatus;
  if (progress?.status !== 'Running') return;
  note(
    `The rule is still being applied. ${progressInWords(progress)} See \`tenantry group rule ${group.id}\`.`,
  );
}

async function showRule(call: Invocation, name: string): Promise<void> {
  const group = await find(await call.graph(), GROUP, name);
  const rule = await readRule(call, group);
  const { membershipRule, membershipRuleProcessingStatus: status } = rule;
  if (!status) throw new Failure(`The group ${nameOf(group)} has no rule.`);
  call.report(rule, () => printableLines(`${membershipRule}\n${progressInWords(status)}`));
}

async function preview(
  call: Invocation<{ limit?: number }>,
  membershipRule: string,
): Promise<void> {
  const graph = await call.graph();
  const { limit = Infinity } = call.options;
  const users: RulePreviewResponse['value'][number][] = [];
  let [matched, after] = [0, null as string | null];
  do {
    const top = Math.min(limit - users.length, LARGEST_TOP);
    const body = { membershipRule, top, after };
    const page = await graph.post<RulePreviewResponse>('/groups/previewDynamicMembership', body);
    users.push(...page.value);
    [matched, after] = [matched + page.matched, page.after];
  } while (after);
  const columns = { user: 'userPrincipalName', name: 'displayName', id: 'id' } as const;
  call.list(users, columns, 'No user meets the rule.');
  if (matched > 0 && !call.options.json) note(`${plural(matched, 'user')} met the rule.`);
}

export function addRuleCommands(parent: Command): void {
  defineCommand(
    parent,
    {
      usage: 'rule <group>',
      about: "Show a dynamic group's rule, and how far it has been applied",
      examples: ['group rule Sales'],
    },
    showRule,
  );
  defineCommand(
    parent,
    {
      usage: 'preview <rule>',
      about: 'List the users who meet a membership rule',
      options: [wholeNumber('--limit <count>', 'at most this many')],
      examples: [`group preview "user.department -eq 'Sales'"`],
    },
    preview,
  );
}
