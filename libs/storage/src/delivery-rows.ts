/** A link or an attempt, whose personal part is stored apart so that a purge can clear it. */
export function withPersonal<Row>(row: Row, personal: string | null | undefined): Row {
  return typeof personal === 'string' ? { ...row, personal: JSON.parse(personal) as unknown } : row;
}
