import { connect, type Api, type Connection } from '#client';
import { note, printable, report, table, type Columns } from '#terminal';
import type { CsvPrinter } from './csv.js';
import type { GlobalOptions } from './global-options.js';
import { warnOfNeedless } from './scopes.js';

/** How long a change that has no provisioning delay is given to reach sign-in. */
export const PROMPT_MS = 5_000;

function withoutContext(value: object): object {
  const { '@odata.context': context, ...rest } = value as Record<string, unknown>;
  return Array.isArray(value) ? value : rest;
}

/** One run of a command: its options, its server and its output. */
export class Invocation<Options = object> {
  private connected: Connection | undefined;
  private syncIsBehind = false;

  constructor(
    readonly options: Options & GlobalOptions,
    private readonly printCsv?: CsvPrinter,
  ) {}

  get wantsCsv(): boolean {
    return this.printCsv !== undefined;
  }

  get connection(): Connection {
    if (this.connected) return this.connected;
    this.connected = connect(this.options);
    const { stsUrl, ca } = this.options;
    const { isOperator, url } = this.connected;
    if (stsUrl && isOperator) warnOfNeedless('stsUrl', 'there is no --client-id');
    if (ca && isOperator && url.startsWith('http:')) warnOfNeedless('ca', `${url} has no TLS`);
    return this.connected;
  }

  get ops(): Api {
    return this.connection.ops;
  }

  graph(): Promise<Api> {
    return this.connection.graph();
  }

  /** A write with no provisioning delay. It returns once sign-in follows it, or warns. */
  async write<Body>(api: Api, method: string, path: string, body?: object): Promise<Body> {
    const prefer = `wait=${this.syncIsBehind ? 0 : PROMPT_MS / 1000}`;
    const answer = await api.with({ prefer }).send<Body>(method, path, body);
    if (answer.headers['tenantry-sync'] === 'pending' && !this.syncIsBehind) {
      this.syncIsBehind = true;
      note('warning: stored, but sign-in does not know of it yet. See `tenantry sync status`.');
    }
    return answer.body;
  }

  report(value: object, text: () => string): void {
    if (!this.printCsv) return report(this.options, withoutContext(value), text);
    // A list that names no columns has one for each property.
    const rows = [withoutContext(value)].flat() as Record<string, unknown>[];
    this.printCsv(rows, Object.fromEntries(rows.flatMap(Object.keys).map((key) => [key, key])));
  }

  /** A result that people read as one sentence. */
  say(value: object, sentence: string): void {
    this.report(value, () => printable(sentence));
  }

  /** `asJson` is what `--json` prints, where that is not the rows. */
  list<Row>(
    rows: readonly Row[],
    columns: Columns<Row>,
    ifEmpty: string,
    asJson: object = rows,
  ): void {
    if (this.printCsv) this.printCsv(rows, columns);
    else if (rows.length === 0 && !this.options.json) note(printable(ifEmpty));
    else this.report(asJson, () => table(rows, columns));
  }
}
