import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { fetchCondaPackage, findCondaProgram } from '#services';
import { authorityFileOf } from '../../e2e/clients/https-deployment.js';
import type { TestTenant } from '../../support/tenant.js';

export async function fetchTools() {
  const program = await findCondaProgram('tofu', 'opentofu', '1.11.5');
  const provider = await fetchCondaPackage('terraform-provider-azuread', '3.8.0');
  return { program, mirror: path.join(provider, 'plugins') };
}

/** A copy of a module beside this file, with a state of its own, for one tenant. */
export class Workspace {
  private readonly folder = mkdtempSync(path.join(tmpdir(), 'tenantry-tofu-'));
  private readonly stopped = new AbortController();

  constructor(
    private readonly tools: Awaited<ReturnType<typeof fetchTools>>,
    private readonly tenant: TestTenant,
    private readonly proxyUrl: string,
    module = 'module',
  ) {
    cpSync(new URL(module, import.meta.url), this.folder, { recursive: true });
    // With no `direct` block, no registry is asked for the provider.
    const mirror = `filesystem_mirror {\n path = ${JSON.stringify(tools.mirror)}\n}`;
    this.write('tofurc', `provider_installation {\n${mirror}\n}`);
  }

  write(file: string, text: string) {
    writeFileSync(path.join(this.folder, file), text);
  }

  setVariables(variables: object) {
    this.write('terraform.tfvars.json', JSON.stringify(variables));
  }

  /** It inherits no variable of this machine's, which could hold real credentials. */
  async run(...args: string[]): Promise<string> {
    const { deployment, id, client } = this.tenant;
    const env = {
      HOME: this.folder,
      TF_CLI_CONFIG_FILE: path.join(this.folder, 'tofurc'),
      TF_CLI_ARGS: '-no-color',
      TF_INPUT: '0',
      CHECKPOINT_DISABLE: '1',
      HTTPS_PROXY: this.proxyUrl,
      HTTP_PROXY: this.proxyUrl,
      SSL_CERT_FILE: authorityFileOf(deployment),
      TF_VAR_host: new URL(deployment.urls.directory).host,
      ARM_TENANT_ID: id,
      ARM_CLIENT_ID: client.clientId,
      ARM_CLIENT_SECRET: client.clientSecret,
    };
    const options = { env, cwd: this.folder, signal: this.stopped.signal, maxBuffer: 2 ** 26 };
    const { stdout } = await promisify(execFile)(this.tools.program, args, options);
    return stdout;
  }

  /** The provider sleeps between its polls, so every resource that can be is worked on at once. */
  apply(...flags: string[]) {
    return this.run('apply', '-auto-approve', '-parallelism=64', ...flags);
  }

  /** What a plan would change, as `address: actions (attributes)`. */
  async plannedChanges(): Promise<string[]> {
    await this.run('plan', '-parallelism=64', '-out=plan');
    const { resource_changes: all } = JSON.parse(await this.run('show', '-json', 'plan'));
    return all.flatMap(({ address, mode, change: { actions, before, after } }: any) => {
      if (mode !== 'managed' || actions[0] === 'no-op') return [];
      const differs = (name: string) =>
        JSON.stringify(before?.[name]) !== JSON.stringify(after?.[name]);
      const names = actions[0] === 'update' ? Object.keys(before).filter(differs) : [];
      return `${address}: ${actions.join()} (${names.join()})`;
    });
  }

  async state() {
    const { values } = JSON.parse(await this.run('show', '-json'));
    const resources: any[] = values?.root_module.resources ?? [];
    const managed = resources.filter(({ mode }) => mode === 'managed');
    const outputs = Object.entries<any>(values?.outputs ?? {});
    return {
      resources: Object.fromEntries(managed.map(({ address, values }) => [address, values])),
      outputs: Object.fromEntries(outputs.map(([name, { value }]) => [name, value])),
    };
  }

  dispose() {
    this.stopped.abort();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
