import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import type { Tutorial } from './tutorial.js';

/** Runs a unit's own command with its own variables. Caddy keeps to loopback and to its folder. */
const SYSTEMCTL = String.raw`
unit="$(printf '%s\n' "$@" | tail -n 1)"
file="$ROOT/etc/systemd/system/$unit"
pid="$ROOT/$unit.pid"
if [ "$1" = stop ]; then
  kill "$(cat "$pid")"
  flock "$pid" rm "$pid"
  exit
fi
case "$unit" in
  *.timer) exec test -e "$file" ;;
  caddy)
    printf '{\nadmin off\nskip_install_trust\nlocal_certs\nauto_https disable_redirects\ndefault_bind 127.0.0.1\n}\nimport %s\n' \
      "$ROOT/etc/caddy/Caddyfile" > "$ROOT/Caddyfile"
    command="env XDG_DATA_HOME=$ROOT XDG_CONFIG_HOME=$ROOT caddy run --config $ROOT/Caddyfile" ;;
  *)
    command="env $(sed -n 's/^Environment=//p; s/^ExecStart=//p' "$file.service")"
    if grep -q '^Type=oneshot' "$file.service"; then exec $command; fi ;;
esac
exec 9> "$pid"
flock 9
$command >> "$ROOT/$unit.log" 2>&1 < /dev/null &
echo $! >&9`;

/** Replaces the commands that would change the machine with some that keep to the scratch folder. */
export function standInForTheSystem(tutorial: Tutorial) {
  const { root, bin, variables } = tutorial;
  const installed = path.join(root, 'opt/tenantry/node_modules/.bin/tenantry');
  tutorial.provide(installed);
  const standIns = {
    useradd: ':',
    chown: ':',
    npm: ':',
    runuser: 'shift 3; exec "$@"',
    systemctl: SYSTEMCTL,
    // The page's own wrapper is to be found by this name.
    tenantry: 'exec "$ROOT/usr/local/bin/tenantry" "$@"',
  };
  for (const [name, script] of Object.entries(standIns)) {
    tutorial.provide(path.join(bin, name), script);
  }
  const authority = path.join(root, 'caddy/pki/authorities/local/root.crt');
  Object.assign(variables, {
    ROOT: root,
    CURL_CA_BUNDLE: authority,
    NODE_EXTRA_CA_CERTS: authority,
    no_proxy: '*',
  });
  onTestFinished(() => {
    for (const file of readdirSync(root).filter((name) => name.endsWith('.pid'))) {
      process.kill(Number(readFileSync(path.join(root, file), 'utf8')), 'SIGKILL');
    }
  });
}
