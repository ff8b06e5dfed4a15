import { flag, integer } from '../input/fields.js';
import { dateTime } from '../input/formats.js';

export const PASS_MINUTES = { least: 10, usual: 60, most: 43_200 } as const;

export const ACCESS_PASS_PROPERTIES = {
  startDateTime: dateTime,
  lifetimeInMinutes: integer(PASS_MINUTES.least, PASS_MINUTES.most),
  isUsableOnce: flag,
};
