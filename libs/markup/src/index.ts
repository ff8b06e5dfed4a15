export { html, type Html, type HtmlValue } from './html.js';
export type { Look } from './look.js';
export { page, type Page, type PageOptions } from './page.js';
export type { Sources } from './content-security-policy.js';
export { postingPage } from './posting-page.js';
