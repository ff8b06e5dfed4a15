/**
 * Plain elements need no class. The classes are `alert` (with `error`, `warning` or `success`),
 * `button` (a link that looks like one), `secondary`, `block` and `link` (for buttons),
 * `actions` (a row of buttons), `muted` and
 * `visually-hidden`. The policy blocks `style` attributes. A wide page also has `tabs`, `tiles`,
 * `rows` (a list of `row`), `badge` and `narrow` (a form).
 */
export const STYLESHEET = `
:root {
  color-scheme: light dark;
  --page: #f2f4f8; --card: #fff; --inset: #f2f4f8; --text: #1a2130; --muted: #566074;
  --rule: #dde2ea; --edge: #7c879b; --accent: #2152c9; --on-accent: #fff;
  --error: #b3261e; --warning: #8a5a00; --success: #17703c; --on-page: var(--muted);
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f131a; --card: #191f2a; --inset: #222a38; --text: #e7ebf2; --muted: #a3aec2;
    --rule: #2f394a; --edge: #74819a; --accent: #8fb2ff; --on-accent: #0f131a;
    --error: #ff9d94; --warning: #f0c060; --success: #74d69b;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  max-width: 30rem; margin: 0 auto; padding: min(12vh, 7rem) 1rem 3rem;
  background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: 1rem/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif;
}
body.wide { max-width: 56rem; padding-top: min(6vh, 3rem); }
header {
  display: flex; flex-wrap: wrap; align-items: center; gap: .5rem .75rem; margin: 0 .25rem .75rem;
  color: var(--on-page); font-weight: 600; line-height: 1.3;
}
header img {
  height: 3rem; max-width: min(100%, 16rem); padding: .375rem .5rem; object-fit: contain;
  background: #fff; border-radius: .5rem;
}
header small { display: block; font-size: .875rem; font-weight: 400; }
footer { margin: 1rem .25rem 0; color: var(--on-page); font-size: .875rem; white-space: pre-line; }
main {
  padding: clamp(1.25rem, 6vw, 2.25rem); background: var(--card);
  border: 1px solid var(--rule); border-radius: .75rem; box-shadow: 0 .25rem 1.5rem #0000000f;
}
main > :last-child, .alert > :last-child { margin-bottom: 0; }
h1 { margin: 0 0 .75rem; font-size: 1.5rem; line-height: 1.25; }
h2 { margin: 1.75rem 0 .5rem; font-size: 1.0625rem; }
p, ul, ol, dl, pre, table, form { margin: 0 0 1rem; }
a { color: var(--accent); text-underline-offset: .15em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
code, pre { font: .875em/1.5 ui-monospace, "SF Mono", Consolas, monospace; }
pre { padding: .75rem 1rem; background: var(--inset); border-radius: .5rem; white-space: pre-wrap; }
label { display: block; margin: 1rem 0 .25rem; font-size: .9375rem; font-weight: 600; }
input, select, textarea {
  width: 100%; padding: .625rem .75rem; background: var(--card); color: inherit; font: inherit;
  border: 1px solid var(--edge); border-radius: .5rem;
}
input[type=checkbox], input[type=radio] { width: auto; accent-color: var(--accent); }
input + .muted { margin-top: .5rem; }
input:disabled { background: var(--inset); border-color: var(--rule); cursor: not-allowed; }
[aria-invalid=true] { border-color: var(--error); }
button, .button {
  display: inline-block; padding: .625rem 1.25rem; background: var(--accent);
  color: var(--on-accent); font: inherit; font-weight: 600; text-align: center;
  text-decoration: none; border: 1px solid var(--accent); border-radius: .5rem; cursor: pointer;
}
button:hover, .button:hover { filter: brightness(1.1); }
button:disabled { opacity: .5; cursor: not-allowed; }
form > button { width: 100%; margin-top: 1.5rem; }
#recovery-codes { padding: 0; list-style: none; }
button.block { width: 100%; }
button.link {
  width: auto; margin: 0; padding: .25rem 0; background: none; color: var(--accent); border: 0;
  font-weight: 400; text-decoration: underline; text-underline-offset: .15em;
}
button + [role=status] { margin-top: .5rem; }
.secondary { background: none; color: var(--accent); border-color: var(--edge); }
.actions { display: flex; flex-wrap: wrap; gap: .75rem; margin: 1.5rem 0 0; }
.alert {
  margin: 1rem 0; padding: .75rem 1rem; background: var(--inset);
  border-left: .25rem solid var(--accent); border-radius: .375rem;
}
.alert.error { border-color: var(--error); }
.alert.warning { border-color: var(--warning); }
.alert.success { border-color: var(--success); }
table { width: 100%; border-collapse: collapse; font-size: .9375rem; }
th, td { padding: .5rem 1rem .5rem 0; text-align: left; vertical-align: top; }
tr { border-bottom: 1px solid var(--rule); }
th { font-weight: 600; }
th[scope=row] { width: 55%; }
thead th, dt, .muted { color: var(--muted); font-size: .875rem; font-weight: 400; }
dd { margin: 0 0 .625rem; }
.tabs { display: flex; flex-wrap: wrap; gap: 0 min(4vw, 1.5rem); margin: 1rem 0 1.75rem; border-bottom: 1px solid var(--rule); }
.tabs a { padding: .625rem 0; font-size: .9375rem; margin-bottom: -1px; color: var(--muted); text-decoration: none; border-bottom: 2px solid transparent; }
.tabs a:hover, .tabs [aria-current] { color: var(--text); }
.tabs a[aria-current] { font-weight: 600; border-color: var(--accent); }
.rows, .tiles { padding: 0; list-style: none; }
.row { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: .5rem 1rem; }
.row > :first-child { flex: 1 1 9rem; min-width: 0; margin: 0; }
.row .button, .row button { padding: .5rem 1rem; font-size: .9375rem; }
.row > :has(ul) { flex-basis: 16rem; }
.row .actions { gap: .5rem; margin: 0; }
.row ul { margin: .25rem 0 0; padding-left: 1.125rem; list-style: disc; }
.rows > li { padding: .875rem 0; border-top: 1px solid var(--rule); }
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(13rem, 100%), 1fr)); gap: .75rem; }
.tiles a { display: block; height: 100%; padding: 1.25rem 1rem; text-decoration: none; border: 1px solid var(--rule); border-radius: .5rem; background: var(--inset); }
.tiles a:hover { border-color: var(--accent); }
.badge { font-size: .875rem; font-weight: 600; }
.badge.success { color: var(--success); }
.badge.error { color: var(--error); }
.narrow { max-width: 26rem; }
.visually-hidden {
  position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%);
}
`;
