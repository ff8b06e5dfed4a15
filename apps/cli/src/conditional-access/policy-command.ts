import { Option, type Command } from 'commander';
import { hasSecurityDefaults, POLICIES_PATH, route } from '#client';
import {
  completeOutline,
  outlineChanges,
  outlineOf,
  POLICY_TEMPLATES,
  policyBodyOf,
  policyInWords,
  problemWithOutline,
  STATE_WORDS,
  type PolicyOutline,
  type PolicyTemplateName,
  type ShownPolicy,
} from '#domain';
import { details, note, printable, UsageError } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import { someChanges } from '../invocation/flags.js';
import { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { namesIn, policyNamed } from './names.js';
import { partsIn, policyOptions, type PolicyOptions } from './policy-flags.js';
import { addWhatIf } from './what-if-command.js';

const MOST_IN_A_CELL = 2;
/** One of these lists stands for everything while it is empty. */
const WIDENED = ['includeApplications', 'includeLocations', 'clientAppTypes'] as const;

const pathOf = ({ id }: ShownPolicy): string => POLICIES_PATH + route`/${id}`;

async function print(call: Invocation, policy: ShownPolicy, first?: string): Promise<void> {
  const outline = outlineOf(policy);
  const words = policyInWords(outline, await namesIn(await call.graph(), [outline]));
  const { id, displayName, description, state } = policy;
  const facts = { Name: displayName, About: description, State: STATE_WORDS[state], ...words };
  const lines = [first && printable(first), details({ ...facts, Id: id })];
  call.report(policy, () => lines.filter(Boolean).join('\n'));
}

function checked(parts: Partial<PolicyOutline>): PolicyOutline {
  const outline = completeOutline(parts);
  const problem = problemWithOutline(outline);
  if (problem) throw new UsageError(`${problem} --help lists the flags.`);
  return outline;
}

async function list(call: Invocation): Promise<void> {
  const graph = await call.graph();
  const policies = await graph.list<ShownPolicy>(POLICIES_PATH);
  const outlines = policies.map(outlineOf);
  const names = await namesIn(graph, outlines);
  const most = call.wantsCsv ? Infinity : MOST_IN_A_CELL;
  const rows = outlines.map((each) => ({ ...each, ...policyInWords(each, names, most) }));
  call.list(
    rows,
    {
      name: 'displayName',
      state: ({ state }) => STATE_WORDS[state],
      who: 'Who',
      what: 'What',
      where: 'Where',
      clients: 'Clients',
      then: 'Then',
    },
    'There are no policies.',
    policies,
  );
  if (call.options.json || policies.some(({ state }) => state === 'enabled')) return;
  note(
    (await hasSecurityDefaults(graph))
      ? 'Security defaults are on.'
      : 'No policy is on, and nor are security defaults. See `tenantry security-defaults --help`.',
  );
}

async function create(
  call: Invocation<PolicyOptions & { template?: PolicyTemplateName }>,
  displayName: string,
): Promise<void> {
  const graph = await call.graph();
  const template = call.options.template ? POLICY_TEMPLATES[call.options.template] : {};
  const parts = await partsIn(graph, { ...call.options, add: true }, template);
  const body = policyBodyOf(checked({ ...template, ...parts, displayName }));
  const policy = await call.write<ShownPolicy>(graph, 'POST', POLICIES_PATH, body);
  await print(call, policy, `Created the policy ${displayName}.`);
  if (call.options.state || call.options.json) return;
  note(`It only reports, until you run \`tenantry policy enable ${policy.id}\`.`);
}

async function set(call: Invocation<PolicyOptions>, name: string): Promise<void> {
  const graph = await call.graph();
  const policy = await policyNamed(graph, name);
  const held = outlineOf(policy);
  const parts = await partsIn(graph, call.options, held);
  someChanges(parts);
  const emptied = WIDENED.find((name) => parts[name]?.length === 0 && held[name].length > 0);
  if (emptied && call.options.remove) {
    throw new UsageError(`That would empty ${emptied}, and so widen the policy to all of them.`);
  }
  const body = policyBodyOf(outlineChanges(held, checked({ ...held, ...parts })));
  await call.write(graph, 'PATCH', pathOf(policy), body);
  const changed = await graph.get<ShownPolicy>(pathOf(policy));
  await print(call, changed, `Changed the policy ${policy.displayName}.`);
}

async function remove(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const graph = await call.graph();
  const policy = await policyNamed(graph, name);
  await confirm(call.options, `The policy ${policy.displayName} cannot be restored.`);
  await call.write(graph, 'DELETE', pathOf(policy));
  call.say({ id: policy.id, deleted: true }, `Deleted the policy ${policy.displayName}.`);
}

export function addPolicy(program: Command): void {
  const group = defineGroup(program, {
    usage: 'policy',
    aliases: ['policies'],
    about: 'Conditional access: who must use a second factor, and who is blocked',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    { usage: 'list', about: 'List the policies', examples: ['policy list'] },
    list,
  );
  defineCommand(
    group,
    { usage: 'show <policy>', about: 'Show one in words', examples: ['policy show Away'] },
    async (call, name) => print(call, await policyNamed(await call.graph(), name)),
  );
  defineCommand(
    group,
    {
      usage: 'create <name>',
      about: 'Create a policy, which only reports unless --state says otherwise',
      options: [
        new Option('--template <name>', 'begin from a common policy').choices(
          Object.keys(POLICY_TEMPLATES),
        ),
        ...policyOptions(),
      ],
      examples: [
        'policy create Away --user All --exclude-location Office --grant mfa',
        'policy create Administrators --template administrators --state on',
      ],
    },
    create,
  );
  defineCommand(
    group,
    {
      usage: 'set <policy>',
      about: 'Change a policy. A list that you give replaces its own, and "" empties it',
      options: [
        new Option('--display-name <text>', 'its new name'),
        new Option('--add', 'add to its lists instead').conflicts('remove'),
        new Option('--remove', 'take from its lists instead'),
        ...policyOptions(),
      ],
      examples: ['policy set Away --add --exclude-group Travellers'],
    },
    set,
  );
  for (const [verb, state, about] of [
    ['enable', 'enabled', 'Turn a policy on'],
    ['disable', 'disabled', 'Turn a policy off'],
  ] as const) {
    defineCommand(
      group,
      { usage: `${verb} <policy>`, about, examples: [`policy ${verb} Away`] },
      (call, name) => set(new Invocation<PolicyOptions>({ ...call.options, state }), name),
    );
  }
  defineCommand(
    group,
    {
      usage: 'delete <policy>',
      about: 'Delete a policy for good',
      options: [yesOption()],
      examples: ['policy delete Away --yes'],
    },
    remove,
  );
  addWhatIf(group);
}
