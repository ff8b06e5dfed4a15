/** The proper spelling of a name that was written in any letter case. */
export function spelling(written: string, names: readonly string[]): string | undefined {
  const wanted = written.toLowerCase();
  return names.find((name) => name.toLowerCase() === wanted);
}

export function lookUp<Type>(
  written: string,
  types: Readonly<Record<string, Type>>,
): { name: string; type: Type } | undefined {
  const name = spelling(written, Object.keys(types));
  return name === undefined ? undefined : { name, type: types[name] as Type };
}
