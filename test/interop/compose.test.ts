import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { connect } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { freePort } from '#services';
import { DEFINITIONS, ROLE_NAMES, variableOf, type Definition } from '#settings';
import { eventually } from '../support/eventually.js';
import { COMPOSE, COMPOSE_TEXT, secretAt, SERVICES } from './compose-file.js';

// What can be seen without an engine. test/cluster/compose.test.ts runs the same settings.

const services = Object.entries(SERVICES);
const ours = services.filter(([, { build }]) => build);
const dockerfile = readFileSync('Dockerfile', 'utf8');
const finalStage = dockerfile.slice(dockerfile.lastIndexOf('\nFROM '));
const namesOf = (found: typeof services) => found.map(([name]) => name).sort();

test('the image runs the built program as a user other than root, with a health check', () => {
  const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(finalStage.match(/^USER .*/gm)).toEqual(['USER node']);
  expect(finalStage).toContain(`ln -s /app/${bin.tenantry} /usr/local/bin/tenantry`);
  expect(finalStage).toMatch(/^HEALTHCHECK .*"deploy\/healthcheck\.mjs"/m);
  const scripts = (dockerfile + COMPOSE_TEXT).match(/deploy\/[\w.-]+(?![\w*])/g)!;
  expect(scripts.filter((file) => !existsSync(file))).toEqual([]);
});

test("all that the image takes from the checkout is made readable, whatever the checkout's umask", () => {
  const readable = /chmod -R a\+rX (.*)/.exec(dockerfile)![1]!.split(' ');
  const copied = finalStage.match(/^COPY .*/gm)!.flatMap((line) => line.split(' ').slice(1, -1));
  const others = copied.filter((word) => !readable.includes(word.replace('/app/', '')));
  expect(new Set(others)).toEqual(new Set(['--from=build', '/app/node_modules']));
});

test('nothing enters the build unless it is named, and all that is copied is', () => {
  const rules = readFileSync('.dockerignore', 'utf8').match(/^[^#\n].*/gm)!;
  expect(rules[0]).toBe('*');
  const copied = [...dockerfile.matchAll(/^COPY (?!--from|\. )(.*) \S+$/gm)].flatMap(
    ([, sources]) => sources!.split(' '),
  );
  expect(copied).toContain('package-lock.json');
  expect(copied.filter((source) => !rules.includes(`!${source}`))).toEqual([]);
});

test('our containers have no privileges, but for the one that hands out secrets offline', () => {
  for (const [, service] of ours) {
    expect(service).toMatchObject({ cap_drop: ['ALL'], security_opt: ['no-new-privileges:true'] });
  }
  expect(namesOf(ours.filter(([, { user, cap_add }]) => user || cap_add))).toEqual(['secrets']);
  expect(SERVICES.secrets.network_mode).toBe('none');
});

test('all that keeps running has a health check, and whatever is named exists', () => {
  const lasting = services.filter(([, { restart }]) => restart);
  expect(namesOf(lasting)).toEqual([...ROLE_NAMES, 'mongo', 'kafka', 'proxy'].sort());
  for (const [name, { build, healthcheck }] of lasting) {
    expect(healthcheck ? healthcheck.test : build, name).toBeTruthy();
  }
  for (const [name, { depends_on = {}, networks = [], volumes = [] }] of services) {
    for (const [other, { condition }] of Object.entries<any>(depends_on)) {
      const ends = condition === 'service_completed_successfully';
      expect(SERVICES[other].restart === undefined, `${name} waits for ${other}`).toBe(ends);
    }
    expect(Object.keys(COMPOSE.networks)).toEqual(expect.arrayContaining(networks));
    for (const [source] of volumes.map((mount: string) => mount.split(':'))) {
      expect(source in COMPOSE.volumes || existsSync(source), source).toBe(true);
    }
  }
});

test('MongoDB gets the restartable sequences that its image turns off, and that it needs on Linux 6.19', () => {
  expect(SERVICES.mongo.environment.GLIBC_TUNABLES).toBe('glibc.pthread.rseq=1');
});

test('only the proxy is published, on loopback, and sign-in cannot reach Kafka', () => {
  expect(services.flatMap(([name, { ports = [] }]) => ports.map((p: string) => [name, p]))).toEqual(
    [['proxy', '127.0.0.1:8443:8443']],
  );
  const onNetwork = (name: string) =>
    namesOf(services.filter(([, s]) => s.networks?.includes(name)));
  expect(onNetwork('events')).toEqual(['directory', 'kafka', 'sync']);
  expect(onNetwork('stores')).not.toContain('proxy');
});

test("the file for mail gives the server's URL, as a file, to the two roles that send", () => {
  const { services, secrets } = parse(readFileSync('deploy/compose.mail.yml', 'utf8'));
  expect(Object.keys(services)).toEqual(['directory', 'login']);
  const [secret] = Object.keys(secrets);
  for (const service of Object.values(services)) {
    expect(service).toEqual({
      secrets: [secret],
      environment: {
        [`${variableOf('smtpUrl')}_FILE`]: `/run/secrets/${secret}`,
        [variableOf('mailFrom')]: expect.any(String),
      },
    });
  }
});

test('every variable is a setting, and every secret is a generated file', () => {
  const known = Object.entries<Definition>(DEFINITIONS).map(
    ([name, { secret }]) => variableOf(name) + (secret ? '_FILE' : ''),
  );
  expect(known).toEqual(expect.arrayContaining(dockerfile.match(/TENANTRY_\w+/g)!));
  for (const [name, { environment = {} }] of ours) {
    for (const [variable, value] of Object.entries<string>(environment)) {
      expect(known).toContain(variable);
      if (variable.endsWith('_FILE')) expect(secretAt(name, value)).toMatch(/^[\w-]+\/[\w.]+$/);
    }
  }
  expect(COMPOSE_TEXT).not.toMatch(/password|:\/\/\S*@|[A-Za-z0-9+]{32}/i);
  const operatorTokenOf = (role: string) =>
    secretAt(role, SERVICES[role].environment.TENANTRY_OPERATOR_TOKEN_FILE);
  expect(ROLE_NAMES.filter((role) => operatorTokenOf(role).startsWith('directory/'))).toEqual([
    'directory',
  ]);
});

test("Caddy reads the Caddyfile with Compose's settings, and sends each role's paths to its name", () => {
  const env = { PATH: process.env.PATH, ...SERVICES.proxy.environment };
  const args = ['adapt', '--config', 'deploy/Caddyfile'];
  const json = execFileSync('caddy', args, { env, encoding: 'utf8', stdio: 'pipe' });
  const upstreams: string[] = [];
  const { admin, apps } = JSON.parse(json, (key, value) => {
    if (key === 'dynamic_upstreams') upstreams.push(`${value.name}:${value.port}`);
    return value;
  });
  expect(admin.disabled).toBe(true);
  expect(apps.http.servers.srv0.listen).toEqual(['0.0.0.0:8443']);
  expect(upstreams).toEqual(['login:8080', 'sts:8080', 'directory:8080']);
});

test('with an IP address as its host, Caddy has a certificate for a client that names no server', async () => {
  const [home, port] = [mkdtempSync(path.join(tmpdir(), 'tenantry-caddy-')), await freePort()];
  // As in a container, the address that clients know is not the one that Caddy listens on.
  const host = { TENANTRY_HOST: '127.0.0.2', TENANTRY_URL: `https://127.0.0.2:${port}` };
  const env = { PATH: process.env.PATH, HOME: home, PROXY_BIND: '127.0.0.1', ...host };
  expect(Object.keys(SERVICES.proxy.environment).sort()).toEqual(Object.keys(host));
  const caddy = spawn('caddy', ['run', '--config', 'deploy/Caddyfile'], { env, stdio: 'ignore' });
  onTestFinished(async () => {
    if (caddy.kill('SIGKILL')) await once(caddy, 'exit');
    rmSync(home, { recursive: true });
  });
  await eventually(async () => {
    const socket = connect({ host: '127.0.0.1', port, rejectUnauthorized: false });
    await once(socket, 'secureConnect');
    const { subjectaltname } = socket.getPeerCertificate();
    socket.destroy();
    expect(subjectaltname).toBe('IP Address:127.0.0.2');
  });
});
