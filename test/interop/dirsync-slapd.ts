import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createServerCertificate } from '#secrets';
import { freePort, ServiceProcess } from '#services';
import { eventually } from '../support/eventually.js';

export const SUFFIX = 'dc=example';
export const READER = `cn=reader,${SUFFIX}`;
/** Gets three entries in all, with or without paging. */
export const LIMITED = `cn=limited,${SUFFIX}`;
export const LDAP_PASSWORD = 'fictional bind password ';
const ROOT = `cn=root,${SUFFIX}`;

/** As in Active Directory, only a paged search gives more than a few entries. */
const configuration = (folder: string) => `
${['core', 'cosine', 'nis', 'inetorgperson'].map((name) => `include /etc/ldap/schema/${name}.schema`).join('\n')}
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload ppolicy
TLSCertificateFile ${folder}/certificate.pem
TLSCertificateKeyFile ${folder}/key.pem
database mdb
directory ${folder}/data
dbnosync
suffix ${SUFFIX}
rootdn ${ROOT}
rootpw "${LDAP_PASSWORD}"
security simple_bind=128
limits dn.exact=${LIMITED} size=3 size.prtotal=3
limits users size=5 size.prtotal=unlimited
access to * by users read by anonymous auth
`;

const account = (dn: string) =>
  `dn: ${dn}\nobjectClass: applicationProcess\nobjectClass: simpleSecurityObject\nuserPassword: ${LDAP_PASSWORD}\n\n`;

/** Debian's slapd on loopback, with a certificate for `localhost` alone. It binds only over TLS. */
export async function startSlapd() {
  const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-slapd-'));
  const write = (name: string, content: string) => {
    writeFileSync(path.join(folder, name), content);
    return path.join(folder, name);
  };
  mkdirSync(path.join(folder, 'data'));
  const tls = await createServerCertificate(['localhost'], Date.now());
  write('certificate.pem', tls.certificate);
  write('key.pem', tls.privateKey);
  const ca = write('ca.pem', tls.authority);
  const [plain, secure] = [await freePort(), await freePort()];
  const addresses = `ldap://127.0.0.1:${plain} ldaps://127.0.0.1:${secure}`;
  const service = new ServiceProcess({
    name: 'slapd',
    program: '/usr/sbin/slapd',
    args: ['-f', write('slapd.conf', configuration(folder)), '-h', addresses, '-d', 'none'],
    logFile: path.join(folder, 'log'),
    readyText: 'slapd starting',
  });

  const ldapsUrl = `ldaps://localhost:${secure}`;
  const asRoot = ['-x', '-H', `ldaps://127.0.0.1:${secure}`, '-D', ROOT, '-w', LDAP_PASSWORD];
  // OpenLDAP's tools put the machine's name in place of `localhost`, so no certificate would match.
  const env = { ...process.env, LDAPTLS_REQCERT: 'never' };
  const tool = (name: string, args: string[], input?: string) =>
    execFileSync(name, [...asRoot, ...args], { env, input, encoding: 'utf8', stdio: 'pipe' });
  const change = (ldif: string) => tool('ldapmodify', ['-a', '-M'], ldif);
  const start = async () => {
    await service.start();
    // slapd logs its start before it listens.
    await eventually(() => tool('ldapwhoami', []));
  };
  await start();
  change(`dn: ${SUFFIX}\nobjectClass: domain\n\n${account(READER)}${account(LIMITED)}`);
  return {
    ldapUrl: `ldap://localhost:${plain}`,
    ldapsUrl,
    ca,
    start,
    stop: () => service.stop(),
    write,
    change,
    search: (base: string) => tool('ldapsearch', ['-b', base, '-E', 'pr=5/noprompt', '*', '+']),
    async dispose() {
      await service.kill();
      rmSync(folder, { recursive: true });
    },
  };
}
