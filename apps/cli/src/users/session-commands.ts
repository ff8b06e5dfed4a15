import type { Command } from 'commander';
import { find, nameOf, pathOf, route, USER } from '#client';
import { methodsOfSession } from '#domain';
import type { SessionResponse } from '#schema';
import { Failure, printable, type Columns } from '#terminal';
import { defineCommand, defineGroup } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';

const COLUMNS: Columns<SessionResponse> = {
  began: 'createdDateTime',
  ends: 'expirationDateTime',
  methods: methodsOfSession,
  browser: 'browser',
  address: 'ipAddress',
  id: 'id',
};

async function list(call: Invocation, name: string): Promise<void> {
  const graph = await call.graph();
  const user = await find(graph, USER, name);
  const sessions = await graph.list<SessionResponse>(`${pathOf(USER, user)}/signInSessions`);
  call.list(sessions, COLUMNS, `${nameOf(user)} is signed in in no browser.`);
}

async function end(call: Invocation, name: string, id: string): Promise<void> {
  const graph = await call.graph();
  const user = await find(graph, USER, name);
  const path = `${pathOf(USER, user)}/signInSessions${route`/${id}`}`;
  if (!(await graph.find(path))) {
    const hint = `See \`tenantry user session list ${nameOf(user)}\`.`;
    throw new Failure(printable(`${nameOf(user)} has no session ${id}. ${hint}`));
  }
  await graph.delete(path);
  call.say({ id, ended: true }, `Ended that session of ${nameOf(user)}.`);
}

export function addSessions(users: Command): void {
  const group = defineGroup(users, {
    usage: 'session',
    aliases: ['sessions'],
    about: "List a user's browser sessions, and end one",
  });
  defineCommand(
    group,
    {
      usage: 'list <user>',
      about: 'List the browsers in which a user is signed in',
      examples: ['user session list user1@corp.example'],
    },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'end <user> <id>',
      about: 'End one session; `user revoke-sessions` ends all, and refresh tokens too',
      examples: ['user session end user1@corp.example 11111111-2222-4333-8444-555555555555'],
    },
    end,
  );
}
