const ENTITIES: Record<string, string> = { lt: '<', gt: '>', quot: '"', '#39': "'", amp: '&' };

/** A browser reduced to one host's cookie jar. It follows no redirect by itself. */
export class Visitor {
  cookies = new Map<string, string>();

  async request(url: string, form?: Record<string, string>, { crossSite = false } = {}) {
    const cookie = crossSite ? '' : [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(url, {
      redirect: 'manual',
      headers: { cookie },
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]*)=([^;]*)/.exec(line)!;
      if (value) this.cookies.set(name!, value);
      else this.cookies.delete(name!);
    }
    const location = response.headers.get('location');
    const next = location ? new URL(location, url).href : '';
    return { status: response.status, next, text: await response.text() };
  }

  /** The form that the token service answers a sign-in URL with. */
  async tokenForm(signInUrl: string) {
    const { text } = await this.request(signInUrl, undefined, { crossSite: true });
    const fields = [...text.matchAll(/name="(w\w+)" value="([^"]*)"/g)];
    return Object.fromEntries(
      fields.map(([, name, value]) => [
        name!,
        value!.replace(/&(#?\w+);/g, (_, it) => ENTITIES[it]!),
      ]),
    );
  }

  /** Posts as from another site, without cookies, and follows the redirects. */
  async deliver(replyUrl: string, form: Record<string, string>) {
    let response = await this.request(replyUrl, form, { crossSite: true });
    while (response.next) response = await this.request(response.next);
    return response;
  }
}
