import { httpUrl, notNull, required, text } from '#schema';

export const SUBSCRIPTION_FORMAT = {
  resource: required(text(512)),
  changeType: notNull(text(64)),
  notificationUrl: required(httpUrl),
  lifecycleNotificationUrl: notNull(httpUrl),
  clientState: notNull(text(128)),
};
