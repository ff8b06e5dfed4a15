import { randomPassword } from '#domain';

export type FirstPassword = readonly [userPrincipalName: string, password: string];

/** The header of a file of first passwords. */
export const PASSWORD_HEADINGS: FirstPassword = ['userPrincipalName', 'password'];

/** Bytes that are too large are drawn again, so that every result is as likely. */
function randomInt(below: number): number {
  for (;;) {
    const [byte = 0] = crypto.getRandomValues(new Uint8Array(1));
    if (byte < 256 - (256 % below)) return byte % below;
  }
}

export function newPassword(): string {
  return randomPassword(randomInt);
}
