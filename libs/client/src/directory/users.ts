export { userDefaults } from '#domain';

export async function newPassword(): Promise<string> {
  return (await import('#secrets')).generatePassword();
}
