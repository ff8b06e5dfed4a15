import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { planImport, readSheet, runImport, type Directory, type PlanOptions } from './index.js';

const domain = (id: string, more = {}) => ({
  id,
  isVerified: true,
  isDefault: false,
  authenticationType: 'Managed' as const,
  ...more,
});
const DIRECTORY: Directory = {
  domains: [
    domain('a.example', { isDefault: true }),
    domain('fed.example', { authenticationType: 'Federated' }),
  ],
  users: [
    {
      id: '1',
      userPrincipalName: 'old@a.example',
      mail: 'old@mail.example',
      displayName: 'Old Hand',
      jobTitle: 'Clerk',
    },
    {
      id: '2',
      userPrincipalName: 'ad@a.example',
      displayName: 'Old Hand',
      onPremisesSyncEnabled: true,
    },
  ],
  deleted: [
    { id: '3', userPrincipalName: 'left@a.example', deletedDateTime: '2026-03-02T00:00:00Z' },
    { id: '4', userPrincipalName: 'left@a.example', deletedDateTime: '2026-03-01T00:00:00Z' },
    {
      id: '5',
      userPrincipalName: 'gone@a.example',
      mail: 'went@a.example',
      deletedDateTime: '2026-03-01T00:00:00Z',
    },
    { id: '6', userPrincipalName: 'old@a.example', deletedDateTime: '2026-03-01T00:00:00Z' },
  ],
};

async function planned(file: string | Uint8Array, options?: PlanOptions) {
  return planImport(await readSheet(Buffer.from(file)), DIRECTORY, options);
}

async function outline(file: string | Uint8Array, options?: PlanOptions) {
  const { changes, errors } = await planned(file, options);
  expect(errors).toEqual([]);
  return changes.map(({ body: { passwordProfile, ...body }, manager }) => ({
    ...body,
    manager: manager?.name,
  }));
}

const ROWS = [
  ['First Name', 'Surname', 'E-mail', 'Manager', 'Start date'],
  ['Zoë', 'Müller', 'zoe@a.example', 'Ben Sample', '2024-02-01'],
  ['Ben', 'Sample', 'ben@a.example', '', '2023-11-30'],
];
const joined = (separator: string, end = '\n') =>
  ROWS.map((row) => row.join(separator) + end).join('');
const CLEAN = joined(',');
const workbook = (rows: unknown[][]) =>
  writeXlsxFile(rows as never, { dateFormat: 'dd/mm/yyyy' }).toBuffer();

it.each([
  ['LEFT@a.example,', '3'],
  [',went@a.example', '5'],
  ['new@a.example,went@a.example', undefined],
  ['old@a.example,new@mail.example', undefined],
])('finds the deleted user whom the row %s would duplicate', async (row, id) => {
  const { changes } = await planned(`User name,E-mail\n${row}\n`);
  expect(changes.map(({ deleted }) => deleted?.id)).toEqual([id]);
});

it('takes the user name from the address, and finds a manager further down', async () => {
  expect((await outline(CLEAN))[0]).toEqual({
    userPrincipalName: 'zoe@a.example',
    mail: 'zoe@a.example',
    mailNickname: 'zoe',
    givenName: 'Zoë',
    surname: 'Müller',
    displayName: 'Zoë Müller',
    accountEnabled: true,
    employeeHireDate: '2024-02-01T00:00:00Z',
    manager: 'ben@a.example',
  });
});

it.each<[string, string | Uint8Array]>([
  ['semicolons and a title', `sep=;\nStaff, by name\n\n${joined(';', '\r\n')};;;;\nTotal: 2\n`],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${joined('\t')}`, 'utf16le')],
  ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
  ['headings in brackets', CLEAN.replace('E-mail', 'Post [Mail Address] Required')],
  ['bars and no last line end', joined('|').trimEnd()],
  ['a byte-order mark and carriage returns', `\ufeff${joined(',', '\r')}`],
  ['spaces around cells', joined(' , ')],
  ['decomposed accents', CLEAN.normalize('NFD')],
  ['a repeated header', `${CLEAN}${ROWS[0]!.join()}\n`],
  ['the day first', CLEAN.replace('2024-02-01', '1.2.2024').replace('2023-11-30', '30.11.2023')],
  ['the month first', CLEAN.replace('2024-02-01', '2/1/2024').replace('2023-11-30', '11/30/2023')],
  [
    'named months',
    CLEAN.replace('2024-02-01', '"Feb 1st, 2024"').replace('2023-11-30', '30-Nov-2023'),
  ],
])('reads a file with %s as the clean one', async (_, file) => {
  expect(await outline(file)).toEqual(await outline(CLEAN));
});

it('reads a workbook with a title and real dates as the clean file', async () => {
  const dated = ROWS.map((row, at) => (at ? [...row.slice(0, 4), new Date(row[4]!)] : row));
  expect(await outline(await workbook([['Staff'], [], ...dated]))).toEqual(await outline(CLEAN));
});

/** A workbook of one user, whose second cell is written out in XML. */
async function workbookWith(heading: string, cell: string) {
  const parts = unzipSync(
    await workbook([
      ['E-mail', heading],
      ['x@a.example', 417],
    ]),
  );
  const sheet = 'xl/worksheets/sheet1.xml';
  const xml = strFromU8(parts[sheet]!).replace(/<c r="B2".*?<\/c>/, cell);
  expect(xml).toContain(cell);
  return zipSync({ ...parts, [sheet]: strToU8(xml) });
}

it.each([
  ['417.0', '417'],
  ['1.2345678E7', '12345678'],
  ['4.47700900123E+11', '447700900123'],
  ['4.5', '4.5'],
])('reads a number that a workbook stores as %s as the %s that it shows', async (stored, shown) => {
  const file = await workbookWith('Employee id', `<c r="B2"><v>${stored}</v></c>`);
  expect(await outline(file)).toMatchObject([{ employeeId: shown }]);
});

it.each([
  ['Enabled', '<c r="B2" t="e"><f>VLOOKUP(A2,Staff,2,0)</f><v>#N/A</v></c>'],
  ['User name', '<c r="B2" t="e"><v>#REF!</v></c>'],
  ['Employee id', '<c r="B2"><v>1.23456789012345E18</v></c>'],
])("under %s, refuses a workbook's cell %s", async (heading, cell) => {
  expect(await planned(await workbookWith(heading, cell))).toMatchObject({
    changes: [],
    errors: [{ row: 2, message: expect.stringContaining('a spreadsheet has spoilt it') }],
  });
});

it("reads Entra's template, with its version line, its example and its inverted column", async () => {
  const { changes, errors } = await planned(`version:v1.0,,,,
Name [displayName] Required,User name [userPrincipalName] Required,Initial password [passwordProfile] Required,Block sign in (Yes/No) [accountEnabled] Required,Office phone [telephoneNumber]
Example: Some One,someone@a.example,Fictional-pass-0,No,
Ada,ada@a.example,Fictional-pass-1,Yes,'+44 1
`);
  expect(errors).toEqual([]);
  expect(changes).toMatchObject([
    {
      row: 4,
      body: {
        accountEnabled: false,
        businessPhones: ['+44 1'],
        passwordProfile: { password: 'Fictional-pass-1' },
      },
    },
  ]);
  expect(changes[0]!.generated).toBeUndefined();
});

it('changes only what differs, and knows a user by their address', async () => {
  expect(await planned('Email,Title,Job title,Name\nOLD@mail.example,Dr,Buyer,\n')).toMatchObject({
    changes: [{ id: '1', body: { jobTitle: 'Buyer' } }],
  });
  expect(await planned('User name,Job title,Name\nold,Clerk,\n')).toEqual({
    changes: [],
    unchanged: 1,
    errors: [],
  });
});

it.each([
  ['Start date', 'x@a.example,01/02/2024', 'it may be 2024-02-01 or 2024-01-02'],
  ['Start date', 'x@a.example,45321', 'Format the column as dates'],
  ['Start date', 'x@a.example,1/2/24', 'it must be a date'],
  ['Mobile', 'x@a.example,4.47E+11', 'a spreadsheet has spoilt it'],
  ['User name', 'x@a.example,#REF!', 'a spreadsheet has spoilt it'],
  ['Enabled', 'x@a.example,perhaps', 'it must be yes or no'],
  ['Password', 'x@a.example,weak', /^Initial password: it must be 8/],
  ['Name', 'x@other.example,X', 'other.example is not a verified domain'],
  ['Name', 'x@fed.example,X', 'needs an immutable id'],
  ['Name', 'no address,X', 'it must be an e-mail address'],
  ['Name', ',X', 'no user name and no e-mail address'],
  ['Name', 'x@a.example,X,Y', 'more cells'],
  ['Name', 'x@a.example,"X', 'A quote is misplaced'],
  ['Name', 'x@a.example,"X\ny@a.example,Y"', 'seems to hold other rows'],
  ['Name', 'ad@a.example,X', 'DirSync manages'],
  ['Manager', 'x@a.example,Old Hand', 'several people'],
  ['Manager', 'x@a.example,Nobody', 'no user has that name'],
  ['Manager', 'x@a.example,x@a.example', 'that is the user'],
])('under %s, refuses the row %j and goes on', async (heading, row, words) => {
  const { errors, changes } = await planned(
    `E-mail,${heading}\n${row}\nnext@a.example,\nNEXT@a.example,\n`,
  );
  expect(errors).toEqual([
    {
      row: 2,
      message:
        typeof words === 'string' ? expect.stringContaining(words) : expect.stringMatching(words),
    },
    expect.objectContaining({
      message: expect.stringMatching(/^NEXT@a.example is in row \d already/),
    }),
  ]);
  expect(changes.at(-1)!.name).toBe('next@a.example');
});

describe('a file that is refused whole', () => {
  it.each([
    ['', 'is empty'],
    ['<!doctype html><title>Sign in</title>', 'is a web page'],
    ['%PDF-1.7', 'is a PDF document'],
    ['ada@a.example,Ada\n', 'has no header'],
    ['Name,Town\nAda,Exampleton\n', 'has no column of user names'],
    ['E-mail,Email\na@a.example,b@a.example\n', 'more than one column for E-mail'],
  ])('%j %s', async (file, words) => {
    await expect(planned(file)).rejects.toThrow(words);
  });

  it('is a workbook that is cut short, spans too much, or unpacks to too much', async () => {
    const whole = await workbook(ROWS);
    await expect(planned(whole.subarray(0, whole.length / 2))).rejects.toThrow(/damaged|no whole/);
    const withSheet = (xml: Uint8Array) =>
      zipSync({ ...unzipSync(whole), 'xl/worksheets/sheet1.xml': xml }, { level: 1 });
    const far =
      '<worksheet><sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>';
    await expect(planned(withSheet(strToU8(far)))).rejects.toThrow('20 million cells');
    await expect(planned(withSheet(new Uint8Array(65 * 2 ** 20)))).rejects.toThrow('64 MiB');
  }, 60_000);
});

it('hands over each password before its user is asked for, and stops when the server is lost', async () => {
  const rows = Array.from({ length: 20 }, (_, at) => `u${at}@a.example\n`);
  const kept = new Map<string, string>();
  const sent: boolean[] = [];
  const write = async (_method: string, _path: string, body: any): Promise<any> => {
    sent.push(kept.get(body.userPrincipalName) === body.passwordProfile.password);
    if (sent.length === 2) throw Object.assign(new Error('Taken.'), { status: 400 });
    if (sent.length > 10) throw new Error('No answer.');
    return { id: String(sent.length) };
  };
  const outcome = await runImport(
    await planned(`E-mail\n${rows.join('')}`),
    { list: async () => [], write },
    {
      keep: (passwords) => passwords.forEach((pair) => kept.set(...pair)),
    },
  );
  expect(sent).toEqual(Array(16).fill(true));
  expect(outcome).toMatchObject({ stopped: 'No answer.', errors: [{ row: 3, message: 'Taken.' }] });
  expect(outcome.changes).toHaveLength(9);
});

it('stops when passwords can no longer be kept, and still says what it has made', async () => {
  const rows = Array.from({ length: 20 }, (_, at) => `u${at}@a.example\n`);
  let sent = 0;
  const write = async (): Promise<any> => ({ id: String(++sent) });
  const keep = () => {
    if (sent > 0) throw new Error('The disk is full.');
  };
  const plan = await planned(`E-mail\n${rows.join('')}`);
  const outcome = await runImport(plan, { list: async () => [], write }, { keep });
  expect([outcome.stopped, outcome.changes.length, sent]).toEqual(['The disk is full.', 8, 8]);
});
