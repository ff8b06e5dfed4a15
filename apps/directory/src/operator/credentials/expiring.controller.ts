import { Controller, Get } from '@nestjs/common';
import { Clock, USUAL_NOTICE_DAYS } from '#domain';
import { ExpiringCredentialsResponse, schema, type Field } from '#schema';
import { DEFAULT_PAGE_SIZE, pageSize } from '../../graph/query-options.js';
import { readDays } from '../../resources/audit-logs/days.js';
import { Is, MayBeOmitted } from '../http/dto.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { QueryOptions } from '../http/parameters.js';
import { CredentialSurvey } from './credential-survey.js';
import { periodOf } from './tenant-credentials.js';

function wholeNumber(read: (text: string) => number): Field<number> {
  return { schema: { ...schema.integer, minimum: 1 }, read: (value) => read(String(value)) };
}

class ExpiringDto {
  @MayBeOmitted()
  @Is(wholeNumber((text) => readDays(text, USUAL_NOTICE_DAYS)))
  readonly days?: number;

  @MayBeOmitted()
  @Is(wholeNumber(pageSize))
  readonly $top?: number;
}

@Controller('ops/v1/expiring-credentials')
export class ExpiringController {
  constructor(
    private readonly survey: CredentialSurvey,
    private readonly clock: Clock,
  ) {}

  @Get()
  @OperatorEndpoint({
    summary:
      'List the secrets and certificates of all tenants that expire within 30 days, or `days`',
    response: ExpiringCredentialsResponse,
  })
  async list(@QueryOptions() options: ExpiringDto): Promise<ExpiringCredentialsResponse> {
    const { days = USUAL_NOTICE_DAYS, $top: most = DEFAULT_PAGE_SIZE } = options;
    const survey = await this.survey.current();
    return this.survey.soonest(survey, periodOf(this.clock.now(), days), { most });
  }
}
