import { randomInt } from 'node:crypto';
import type { Workload } from '../contender.js';
import type { TenantryScene } from '../contenders/tenantry-scene.js';

const PAGE = 100;

/** Imported users have random GUIDs as surnames, so `digits` hex digits begin one in 16 ** digits. */
function surnameFilter(digits: number): string {
  const prefix = randomInt(16 ** digits)
    .toString(16)
    .padStart(digits, '0');
  return `$filter=${encodeURIComponent(`startswith(surname,'${prefix}')`)}`;
}

/** A full page of users, from a different part of the index each time. */
export function listing({ client, headers, users }: TenantryScene): Workload {
  // As many digits as still leave twice a page of users.
  const digits = Math.max(Math.floor(Math.log2(users.length / PAGE / 2) / 4), 1);
  return {
    run: async () => {
      const path = `/v1.0/users?$top=${PAGE}&${surnameFilter(digits)}`;
      const { value } = await client.json<{ value: unknown[] }>(path, { headers });
      if (value.length !== PAGE) throw new Error(`A page had ${value.length} users, not ${PAGE}.`);
      return undefined;
    },
  };
}

export function counting({ client, headers, users }: TenantryScene): Workload {
  // The tenant's administrator is a user too.
  const expected = users.length + 1;
  return {
    run: async () => {
      const count = await client.json<number>('/v1.0/users/$count', { headers });
      if (count !== expected) throw new Error(`The count was ${count}, not ${expected}.`);
      return undefined;
    },
  };
}
