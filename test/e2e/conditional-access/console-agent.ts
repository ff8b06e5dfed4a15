import type { Deployment } from '../../support/deployment.js';
import { Api } from '../../support/http.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';

/** A browser at the console. */
export class ConsoleAgent extends UserAgent {
  constructor(
    private readonly deployment: Pick<Deployment, 'urls'>,
    private readonly added: Record<string, string> = {},
  ) {
    super(undefined, added);
  }

  get startUrl() {
    return `${this.deployment.urls.directory}/console/sign-in/start`;
  }

  /** The console's own requests, with the cookies that the browser has now. */
  api(base = '/v1.0') {
    const jar = this.cookies.get('localhost') ?? [];
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const headers = { 'tenantry-console': '1', cookie, ...this.added };
    return new Api(this.deployment.urls.directory + base, headers);
  }

  /** It delivers a token for the console, too. */
  override async follow(first: Visit): Promise<Visit> {
    const visit = await super.follow(first);
    return visit.wresult && visit.form!.action.includes('/console/') ? this.submit(visit) : visit;
  }

  async isSignedIn() {
    return (await this.api('').get('/console/session')).viewer !== null;
  }
}
