/** The library is loaded only here, since most commands need no password. */
export async function newPassword(): Promise<string> {
  return (await import('#secrets')).generatePassword();
}
