import type { FileCheck, FolderCheck } from './check-folder.js';

const OUTCOMES = ['verified', 'unsigned', 'failed', 'skipped'] as const;

const CAVEAT = [
  'Each signature was checked against the certificate inside its own file, and each token at its',
  'own issue time. That shows a file is intact, not that its signer is trusted or that it is current.',
];

function fileLines({ file, kind, outcome, details }: FileCheck): string[] {
  return [
    `${outcome.padEnd(9)} ${file}${kind === 'other' ? '' : ` (${kind})`}`,
    ...Object.entries(details).map(([name, value]) => `          ${name.padEnd(13)} ${value}`),
  ];
}

/** The report for a terminal. Control characters in names and values are not passed on. */
export function formatFolderCheck({ files }: FolderCheck): string {
  const counts = OUTCOMES.map(
    (outcome) => `${files.filter((file) => file.outcome === outcome).length} ${outcome}`,
  );
  const found = files.some(({ outcome }) => outcome !== 'skipped');
  const closing = found ? CAVEAT : ['The folder holds no metadata, token or posted form.'];
  return [...files.flatMap(fileLines), '', `${counts.join(', ')}.`, ...closing]
    .map((line) => line.replace(/\p{C}/gu, '\uFFFD'))
    .join('\n');
}
