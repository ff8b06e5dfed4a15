import type { Deployment } from '../../support/deployment.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';

export const MARKUP = '<img src=x onerror=alert(1)>"&';

/** A browser at the account pages. With the STS at another origin, they reach it by a refresh. */
export class AccountAgent extends UserAgent {
  constructor(
    private readonly deployment: Pick<Deployment, 'urls'>,
    headers: Record<string, string> = {},
  ) {
    super(undefined, headers);
  }

  override async follow(first: Visit): Promise<Visit> {
    const visit = await super.follow(first);
    return visit.refresh?.includes('/sessions?ticket=') ? this.open(visit.refresh) : visit;
  }

  url(path = '') {
    return `${this.deployment.urls.login}/login/account${path}`;
  }

  page(path = '') {
    return this.open(this.url(path));
  }

  click(visit: Visit, id: string) {
    const link = visit.link(id);
    if (!link) throw new Error(`${visit.status} with no link ${id}: ${visit.words}`);
    return this.open(new URL(link, visit.url).href);
  }
}

/** The ids in a page's links that are named `<verb>-<id>`. */
export const idsIn = ({ text }: Visit, verb: 'end' | 'remove') =>
  [...text.matchAll(new RegExp(`id="${verb}-([0-9a-f-]{36})"`, 'g'))].map(([, id]) => id!);

export const passwords = (currentPassword: string, newPassword: string) => ({
  currentPassword,
  newPassword,
  confirmPassword: newPassword,
});
