import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { OPERATOR_NAME, SYSTEM_LOG, writeOperatorToken, type OperatorToken } from '#domain';
import {
  listOf,
  NewOperatorTokenResponse,
  OperatorTokenResponse,
  pattern,
  type Collection,
} from '#schema';
import { generateSecret, hashSecret } from '#secrets';
import { DirectoryStore } from '#storage';
import { Is } from '../http/dto.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { OperatorCommands } from '../http/operator-commands.js';
import { JsonBody, Reply } from '../http/parameters.js';
import {
  CreateOperatorToken,
  namedTokens,
  RevokeOperatorToken,
} from './operator-token.commands.js';

const NAME_RULE = '2 to 40 small letters from a to z and digits, with dots or hyphens between them';

class NewOperatorTokenDto {
  @Is(pattern(40, OPERATOR_NAME, NAME_RULE))
  readonly name!: string;
}

function tokenView(token: OperatorToken): OperatorTokenResponse {
  const { id, displayName: name, createdDateTime, revokedDateTime = null } = token;
  return { id, name, createdDateTime, revokedDateTime };
}

@Controller('ops/v1/operator-tokens')
export class OperatorTokensController {
  constructor(
    private readonly store: DirectoryStore,
    private readonly commands: OperatorCommands,
  ) {}

  @Post()
  @OperatorEndpoint({
    summary: "Make a named operator token. It needs the server's own token",
    response: NewOperatorTokenResponse,
    status: 201,
  })
  async create(
    @Reply() reply: FastifyReply,
    @JsonBody() { name }: NewOperatorTokenDto,
  ): Promise<NewOperatorTokenResponse> {
    const token = writeOperatorToken(name, generateSecret());
    const input = { name, secretHash: hashSecret(token) };
    const stored = await this.commands.inLog(reply, SYSTEM_LOG, CreateOperatorToken, input);
    return { ...tokenView(stored), token };
  }

  @Get()
  @OperatorEndpoint({
    summary: 'List the named operator tokens, revoked ones included',
    response: listOf(OperatorTokenResponse),
  })
  async list(): Promise<Collection<OperatorTokenResponse>> {
    return { value: (await namedTokens(this.store)).map(tokenView) };
  }

  @Delete(':name')
  @OperatorEndpoint({ summary: 'Revoke a named operator token', status: 204 })
  revoke(@Reply() reply: FastifyReply, @Param('name') name: string): Promise<void> {
    return this.commands.inLog(reply, SYSTEM_LOG, RevokeOperatorToken, name.toLowerCase());
  }
}
