import {
  SCIM_DIALECTS,
  SCIM_TEMPLATE,
  SECRET_KEYS,
  thresholdIn,
  type SecretKey,
  type TargetSetting,
} from '#domain';
import {
  badValue,
  emptyIsNull,
  flag,
  integer,
  list,
  oneOf,
  refine,
  required,
  text,
  type Field,
} from '../input/fields.js';
import { guid, httpUrl, pattern } from '../input/formats.js';
import { record } from '../input/shapes.js';

const LONGEST_TOKEN = 8192;

function asJson(settings: string): string | undefined {
  try {
    thresholdIn(settings);
    return settings;
  } catch {
    return undefined;
  }
}

export const secretToken = pattern(
  LONGEST_TOKEN,
  /^[!-~]+$/,
  'printable ASCII, without spaces or "Bearer "',
);

const SETTING_VALUES: Record<SecretKey, Field<string>> = {
  BaseAddress: httpUrl,
  SecretToken: secretToken,
  SyncAll: pattern(5, /^(true|false)$/i, 'true or false'),
  SyncNotificationSettings: refine(text(1024), 'JSON', asJson),
};

const pairs = list(
  record({ key: required(oneOf(...SECRET_KEYS)), value: emptyIsNull(text(LONGEST_TOKEN)) }),
  SECRET_KEYS.length,
);

/** An empty value removes its key. */
const settings: Field<TargetSetting[]> = {
  schema: pairs.schema,
  read: (given, property) =>
    pairs.read(given, property).map(({ key, value }, index, all) => {
      if (all.findIndex((each) => each.key === key) < index) {
        throw badValue(property, `it has ${key} twice`);
      }
      return { key, value: value === undefined ? '' : SETTING_VALUES[key].read(value, key) };
    }),
};

export const SYNCHRONIZATION_SECRETS = { value: required(settings) };

export const JOB_SETTINGS = {
  dialect: oneOf(...SCIM_DIALECTS),
  removalLimit: integer(0, 1_000_000),
};

export const NEW_JOB = { templateId: required(oneOf(SCIM_TEMPLATE)), ...JOB_SETTINGS };

export const JOB_RESTART = {
  criteria: record({
    resetScope: pattern(
      128,
      /^((None|ConnectorDataStore|Escrows|Watermark|QuarantineState|Full|ForceDeletes)(,\s*(?!$)|$))+$/i,
      'some of None, ConnectorDataStore, Escrows, Watermark, QuarantineState, Full and ForceDeletes',
    ),
  }),
};

export const CONNECTION_TEST = {
  useSavedCredentials: flag,
  credentials: settings,
  templateId: text(64),
  applicationIdentifier: text(256),
};

const SUBJECT = { objectId: required(guid), objectTypeName: required(oneOf('User', 'Group')) };

export const MOST_ON_DEMAND = 5;

const subject = record({
  ...SUBJECT,
  links: record({ members: list(record(SUBJECT), MOST_ON_DEMAND) }),
});
const parameter = record({
  ruleId: emptyIsNull(text(64)),
  subjects: required(list(subject, MOST_ON_DEMAND)),
});

export const ON_DEMAND = { parameters: required(list(parameter, MOST_ON_DEMAND)) };

/** To go on, a request sends back the `next` of the previous answer. */
export const JOB_PREVIEW = { next: text(2048) };

export const JOB_RECONCILIATION = { ...JOB_PREVIEW, repair: flag };
