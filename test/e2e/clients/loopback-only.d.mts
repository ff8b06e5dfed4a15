export const hostsAskedFor: Set<string>;
