import type { ChangeSubscription } from '#domain';
import type { FeedContext, Plan } from '../engine/kind.js';
import { workFor } from './notices.js';

const KEY = 'reminder';
const LEAD_MS = 3_600_000;

interface Reminder {
  readonly expiration: string;
  /** When it is due. It is absent once its entry is stored. */
  readonly at?: number;
}

/** A short subscription is reminded halfway, or each renewal would bring the next reminder at once. */
export function reminderTime(expiration: string, now: number): number {
  const end = Date.parse(expiration);
  return end - Math.min(LEAD_MS, (end - now) / 2);
}

async function currentReminder({
  feed,
  links,
}: FeedContext<ChangeSubscription>): Promise<Reminder | undefined> {
  const reminder = (await links.get(KEY))?.value as Reminder | undefined;
  return reminder?.expiration === feed.expirationDateTime ? reminder : undefined;
}

/** Each expiration has one `reauthorizationRequired`. */
export async function planReminder(
  context: FeedContext<ChangeSubscription>,
  now: number,
): Promise<Plan> {
  const expiration = context.feed.expirationDateTime;
  let reminder = await currentReminder(context);
  if (!reminder) {
    reminder = { expiration, at: reminderTime(expiration, now) };
    await context.links.write([{ key: KEY, value: reminder }]);
  }
  if (reminder.at === undefined || reminder.at > now) return { wakeAt: reminder.at };
  return { work: [workFor({ lifecycleEvent: 'reauthorizationRequired' })] };
}

/** Notes that the reminder's entry is stored. Returns false if a renewal has made it needless. */
export async function takeReminder(
  context: FeedContext<ChangeSubscription>,
  now: number,
): Promise<boolean> {
  const reminder = await currentReminder(context);
  if (!reminder || (reminder.at ?? now) > now) return false;
  await context.links.write([{ key: KEY, value: { expiration: reminder.expiration } }]);
  return true;
}
