import { html, type PageOptions } from '#markup';

const NOTICE = html`<p class="alert warning">
  This is a stand-in for an organisation's own provider, such as AD FS. It is for demonstration
  only, and is no part of the Tenantry server.
</p>`;

export const START_PAGE: PageOptions = {
  title: 'Welcome',
  body: html`<h1>Welcome</h1>
    ${NOTICE}
    <p>Begin at an application. It sends you here when you give a federated user's address.</p>`,
};

/** The form posts to its own URL, which holds the WS-Federation request. */
export function passwordPage(username: string, isWrong: boolean): PageOptions {
  return {
    title: 'Sign in',
    formAction: 'self',
    body: html`<h1>Sign in at your organisation</h1>
      ${NOTICE}
      ${isWrong && html`<p class="alert error" role="alert">The user name or the password is wrong.</p>`}
      <form method="post">
        <label for="username">User name</label>
        <input
          id="username"
          name="username"
          value="${username}"
          autocomplete="username"
          autocapitalize="none"
          spellcheck="false"
          required
          autofocus
        />
        <label for="password">Password</label>
        <input id="password" name="password" type="password" autocomplete="off" required />
        <button type="submit">Sign in</button>
      </form>`,
  };
}
