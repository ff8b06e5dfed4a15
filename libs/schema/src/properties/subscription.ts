import {
  createOnly,
  described,
  emptyIsNull,
  notNull,
  oneOf,
  required,
  text,
} from '../input/fields.js';
import { dateTime, httpUrl } from '../input/formats.js';
import { neutral } from '../input/inert.js';
import { schema } from '../json-schema.js';

const RESOURCE_DATA = 'notifications with property values';

export const SUBSCRIPTION_PROPERTIES = {
  id: notNull(described(schema.guid)),
  resource: createOnly(required(text(512))),
  changeType: createOnly(required(text(64))),
  notificationUrl: required(httpUrl),
  lifecycleNotificationUrl: createOnly(emptyIsNull(httpUrl)),
  expirationDateTime: required(dateTime),
  clientState: createOnly(emptyIsNull(text(128))),
  applicationId: described(schema.guid),
  creatorId: described(schema.guid),
  signingSecret: described(
    schema.note(schema.string, "The key of Tenantry-Signature. Only a creation's answer has it."),
  ),
  /** Every value is accepted, because each call uses TLS 1.2 or later. */
  latestSupportedTlsVersion: {
    ...createOnly(oneOf('v1_0', 'v1_1', 'v1_2', 'v1_3')),
    show: () => 'v1_2',
  },
  includeResourceData: neutral(schema.boolean, false, RESOURCE_DATA),
  encryptionCertificate: neutral(schema.string, null, RESOURCE_DATA),
  encryptionCertificateId: neutral(schema.string, null, RESOURCE_DATA),
  notificationQueryOptions: neutral(schema.string, null, 'filters on notifications'),
  notificationUrlAppId: neutral(schema.string, null, 'validation tokens'),
};
