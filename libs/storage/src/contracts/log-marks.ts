/** A page of logs, in order of name. */
export interface LogRange {
  readonly after?: string;
  readonly limit: number;
}

/** A log, an epoch and a position in one string, which is far quicker to read than an object. */
export type LogMark = `${string} ${string} ${number}`;

export function logMark(log: string, epoch: string, position: number): LogMark {
  return `${log} ${epoch} ${position}`;
}

export function markedLog(mark: LogMark): string {
  return mark.slice(0, mark.indexOf(' '));
}
