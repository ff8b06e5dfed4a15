import { Option } from 'commander';
import { asSecret, Failure, readSmallFile } from '#terminal';
import {
  DEFINITIONS,
  flagOf,
  variableOf,
  type Definition,
  type SettingName,
} from './definitions.js';

type Definitions = typeof DEFINITIONS;

/** Durations are in milliseconds. */
export type SettingValues = {
  readonly [Name in SettingName]:
    | ReturnType<Definitions[Name]['read']>
    | (Definitions[Name] extends { default: string } ? never : undefined);
};

/** The settings that a server runs with, in which every origin has been filled in. */
export type Settings = SettingValues & {
  readonly listen: string;
  readonly directoryUrl: string;
  readonly stsUrl: string;
  readonly loginUrl: string;
};
export const SETTINGS = Symbol('Settings');

/** The message names the setting, and is all that the user needs to see. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

export type Flags = Readonly<Record<string, unknown>>;
type Variables = Readonly<Record<string, string | undefined>>;

/** Reads the file that a flag or a variable names. Unless a parser is given, it holds one secret. */
export function readSettingFile(file: string, source: string, parse = asSecret): string {
  try {
    return readSmallFile(file, parse);
  } catch (error) {
    throw error instanceof Failure ? new SettingsError(`${source}: ${error.message}`) : error;
  }
}

function givenText(
  name: SettingName,
  flags: Flags,
  variables: Variables,
): { source: string; text: string } | undefined {
  const definition: Definition = DEFINITIONS[name];
  const flag = flags[name] as string | boolean | undefined;
  if (flag !== undefined) return { source: flagOf(name), text: String(flag) };
  const variable = variableOf(name);
  const source = definition.variableOnly ? variable : `${variable} (${flagOf(name)})`;
  const text = variables[variable];
  const file = definition.secret && variables[`${variable}_FILE`];
  if (text && file) throw new SettingsError(`Set ${variable} or ${variable}_FILE, not both.`);
  if (file) return { source: `${variable}_FILE`, text: readSettingFile(file, `${variable}_FILE`) };
  if (text) return { source, text };
  return definition.default === undefined ? undefined : { source, text: definition.default };
}

export function parseSetting(definition: Definition, source: string, text: string): unknown {
  try {
    if (text.trim() === '') throw new Error('expected a value');
    return definition.read(text.trim());
  } catch (error) {
    const shown = definition.secret ? 'the value' : JSON.stringify(text);
    throw new SettingsError(`${source}: ${shown} is not valid; ${(error as Error).message}.`);
  }
}

function checkTogether(values: SettingValues): void {
  const need = (given: SettingName, ...others: SettingName[]): void => {
    const missing = others.find((other) => values[other] === undefined);
    if (values[given] === undefined || !missing) return;
    const [a, b] = [given, missing].map((name) =>
      'variableOnly' in DEFINITIONS[name] ? variableOf(name) : flagOf(name),
    );
    throw new SettingsError(`${a} needs ${b} too.`);
  };
  need('tlsCert', 'tlsKey');
  need('tlsKey', 'tlsCert');
  need('kafkaCert', 'kafkaKey');
  need('kafkaKey', 'kafkaCert');
  need('kafkaSaslMechanism', 'kafkaSaslUsername', 'kafkaSaslPassword');
  need('kafkaSaslUsername', 'kafkaSaslMechanism');
  need('smtpUrl', 'mailFrom');
  need('mailFrom', 'smtpUrl');
  need('kafkaBrokers', 'mongoUrl');
  need('mongoUrl', 'masterKey');
}

/** A flag beats its variable, which beats the default. */
export function readSettings(flags: Flags, variables: Variables = process.env): SettingValues {
  const values: Record<string, unknown> = {};
  for (const name of Object.keys(DEFINITIONS) as SettingName[]) {
    const given = givenText(name, flags, variables);
    values[name] = given && parseSetting(DEFINITIONS[name], given.source, given.text);
  }
  checkTogether(values as SettingValues);
  return values as SettingValues;
}

/** The settings' flags, for commander. Defaults are left to `readSettings`. */
export function settingOptions(names = Object.keys(DEFINITIONS) as SettingName[]): Option[] {
  return names.flatMap((name) => {
    const definition: Definition = DEFINITIONS[name];
    if (definition.variableOnly) return [];
    const fallback = definition.default ?? definition.otherwise;
    const about = fallback ? `${definition.about} Default: ${fallback}` : definition.about;
    return [new Option(`${flagOf(name)} ${definition.switch ? '[boolean]' : '<value>'}`, about)];
  });
}
