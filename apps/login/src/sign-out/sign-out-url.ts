import { ACTION, messageUrl } from '#federation';
import type { Settings } from '#platform';
import { STS_ENDPOINT_PATH } from '#sign-in';

/** Every sign-out begins at the STS, because only it knows how to tell the applications. */
export function signOutUrlOf({ stsUrl }: Pick<Settings, 'stsUrl'>): string {
  return messageUrl(stsUrl + STS_ENDPOINT_PATH, { wa: ACTION.signOut });
}
