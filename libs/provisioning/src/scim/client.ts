import { randomUUID } from 'node:crypto';
import type { ProvisionedType } from '#domain';
import { OutboundError, type OutboundRequest, type OutboundResponse } from '#outbound';
import { SCIM_MEDIA_TYPE } from '#schema';
import { isJson, listOf, propertyOf, textOf, type Json } from '../paths/path.js';
import { PATCH_SCHEMA, RESOURCE_TYPES } from '../paths/urns.js';
import { partsOf } from './address.js';
import type { Operation } from './patch.js';
import { judgeStatus, objectFailure, TargetError } from './target-error.js';

export type Send = (url: string, request: OutboundRequest) => Promise<OutboundResponse>;

export interface Connection {
  readonly address: string;
  readonly token: string | undefined;
}

/** A user or a group at the target. Only its id has been checked. */
export interface Account {
  readonly id: string;
  readonly resource: Json;
}

const LONGEST_ID = 256;
const LONGEST_SHOWN = 500;
const WITHOUT_MEMBERS = { user: [], group: ['excludedAttributes=members'] };

interface Exchange {
  readonly method: NonNullable<OutboundRequest['method']>;
  readonly type: ProvisionedType;
  readonly id?: string;
  readonly query?: readonly string[];
  readonly body?: object;
}

const filterOption = (filter: string): string => `filter=${encodeURIComponent(filter)}`;

function parsed(body: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}

/** Calls one target, and trusts nothing that it answers. Any method may throw a `TargetError`. */
export class ScimClient {
  constructor(
    private readonly connection: Connection,
    private readonly send: Send,
    private readonly sendForGroups: Send = send,
  ) {}

  /** Makes a text from the target fit to be logged and shown. A target may echo its token. */
  shown(text: string): string {
    const { token } = this.connection;
    const spellings = token
      ? [token, encodeURIComponent(token), JSON.stringify(token).slice(1, -1)]
      : [];
    const hidden = spellings.reduce((rest, each) => rest.replaceAll(each, '***'), text);
    return hidden.slice(0, LONGEST_SHOWN).replace(/[\p{Cc}\p{Cs}\p{Cf}]/gu, ' ');
  }

  /** Seeks a name that nobody has, which proves the address and the token. */
  async test(): Promise<void> {
    await this.list('user', [filterOption(`userName eq "${randomUUID()}"`)]);
  }

  /** A target without groups, or a firewall that dislikes one name, must hold up nobody else. */
  async search(type: ProvisionedType, filter: string): Promise<Account[]> {
    try {
      return (await this.list(type, [filterOption(filter)])).accounts;
    } catch (error) {
      if (!(error instanceof TargetError) || ![403, 404].includes(error.fault.status ?? 0))
        throw error;
      await this.test();
      const remedy = type === 'group' ? ' If it takes no groups, turn their mapping off.' : '';
      const message = `The target answered this search with ${error.fault.status}, but accepts others.${remedy}`;
      throw new TargetError(message, { ...error.fault, severity: 'failed', code: 'Refused' });
    }
  }

  page(type: ProvisionedType, startIndex: number): ReturnType<ScimClient['list']> {
    return this.list(type, [`startIndex=${startIndex}`, 'count=100']);
  }

  async read(type: ProvisionedType, id: string): Promise<Account | undefined> {
    const answer = await this.unlessGone({ method: 'GET', type, id });
    if (!answer) return undefined;
    const account = this.accountIn(answer.body);
    if (account.id.toLowerCase() === id.toLowerCase()) return { ...account, id };
    throw objectFailure('InvalidAnswer', 'The target answered with another id than was asked for.');
  }

  async create(type: ProvisionedType, body: Json): Promise<Account> {
    return this.accountIn(await this.exchange({ method: 'POST', type, body }));
  }

  async patch(type: ProvisionedType, id: string, operations: readonly Operation[]): Promise<void> {
    const body = { schemas: [PATCH_SCHEMA], Operations: operations };
    await this.exchange({ method: 'PATCH', type, id, body });
  }

  async delete(type: ProvisionedType, id: string): Promise<void> {
    await this.unlessGone({ method: 'DELETE', type, id });
  }

  private async list(
    type: ProvisionedType,
    query: readonly string[],
  ): Promise<{ accounts: Account[]; total: number }> {
    const body = await this.exchange({
      method: 'GET',
      type,
      query: [...query, ...WITHOUT_MEMBERS[type]],
    });
    const total = Number(textOf(propertyOf(body, 'totalResults')));
    const resources = propertyOf(body, 'Resources');
    // To take any other answer for "nobody" would double every account.
    if (!Array.isArray(resources) && total !== 0) {
      const message = 'The target did not answer a search with a SCIM list. Check the BaseAddress.';
      throw new TargetError(message, { severity: 'unavailable', code: 'InvalidAnswer' });
    }
    return { accounts: listOf(resources).map((each) => this.accountIn(each)), total };
  }

  /** A 404 may also come from a proxy, so it is believed only if the target can still be searched. */
  private async unlessGone(exchange: Exchange): Promise<{ body: unknown } | undefined> {
    try {
      return { body: await this.exchange(exchange) };
    } catch (error) {
      if (!(error instanceof TargetError) || error.fault.status !== 404) throw error;
      await this.test();
      return undefined;
    }
  }

  private accountIn(resource: unknown): Account {
    const id = textOf(propertyOf(resource, 'id')) ?? '';
    const { token = '' } = this.connection;
    // An id of dots would name another path, and one with the token would put that in the logs.
    const isSafe = !/^\.*$|\p{C}/u.test(id) && !(token.length >= 8 && id.includes(token));
    if (isJson(resource) && isSafe && id.length <= LONGEST_ID) return { id, resource };
    throw objectFailure('InvalidAnswer', 'The target answered without a usable id.');
  }

  private urlOf({ type, id, query = [] }: Exchange): string {
    const { base, options: own } = partsOf(this.connection.address);
    const path = `${base}/${RESOURCE_TYPES[type].endpoint}`;
    const options = [...own, ...query].join('&');
    return `${path}${id ? `/${encodeURIComponent(id)}` : ''}${options && `?${options}`}`;
  }

  private async exchange(exchange: Exchange): Promise<unknown> {
    const { method, type, id, body } = exchange;
    const { token } = this.connection;
    const send = type === 'group' ? this.sendForGroups : this.send;
    const answer = await send(this.urlOf(exchange), {
      method,
      headers: {
        accept: `${SCIM_MEDIA_TYPE}, application/json`,
        'user-agent': 'Tenantry',
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body && { 'content-type': SCIM_MEDIA_TYPE }),
      },
      body: body && JSON.stringify(body),
      // The answer to a PATCH of a group may list all of its members.
      mayDropBody: method === 'PATCH',
    }).catch((error: unknown) => {
      throw error instanceof OutboundError ? unreachable(error) : error;
    });
    const { status, headers } = answer;
    if (status < 300) return method === 'PATCH' ? undefined : parsed(answer.body);
    const [severity, code, remedy] = judgeStatus(status, method === 'GET' && !id);
    const said = parsed(answer.body);
    const [detail, scimType] = ['detail', 'scimType'].map((name) => textOf(propertyOf(said, name)));
    const what = `${method} /${RESOURCE_TYPES[type].endpoint}`;
    throw new TargetError(`The target answered ${what} with ${status}. ${remedy}`.trim(), {
      severity,
      code,
      status,
      scimType,
      detail: detail && this.shown(detail),
      retryAfter: headers['retry-after'],
    });
  }
}

function unreachable({ reason, message }: OutboundError): TargetError {
  if (reason === 'too-large') return objectFailure('InvalidAnswer', message);
  return reason === 'forbidden' || reason === 'url'
    ? new TargetError(message, { severity: 'quarantine', code: 'AddressNotAllowed' })
    : new TargetError(message, { severity: 'unavailable', code: 'TargetUnreachable' });
}
