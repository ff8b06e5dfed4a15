/** A hint that is too long to name anything is ignored, like any other that names nothing. */
export function hint(value: string | undefined, longest: number): string | undefined {
  return value !== undefined && value.length <= longest ? value.trim() || undefined : undefined;
}
