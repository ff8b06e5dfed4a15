const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const TIME =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(z|utc|[+-]\d\d:?\d\d)?$/;

type Day = readonly [year: number, month: number, day: number];

function monthNamed(name = ''): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

/** Every way to read the text, whether or not the calendar has such a day. */
function readings(text: string): Day[] {
  const parts = text.replace(/(?<=\d)(st|nd|rd|th)\b/, '').split(/[-/., ]+/);
  const [first = 0, second = 0, third = 0] = parts.map(Number);
  const shape = parts.join(' ');
  const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? [];
  if (year) return [[Number(year), Number(month), Number(day)]];
  if (/^\d{4} \d\d? \d\d?$/.test(shape)) return [[first, second, third]];
  if (/^\d\d? [a-z]{3,} \d{4}$/.test(shape)) return [[third, monthNamed(parts[1]), first]];
  if (/^[a-z]{3,} \d\d? \d{4}$/.test(shape)) return [[third, monthNamed(parts[0]), second]];
  if (!/^\d\d? \d\d? \d{4}$/.test(shape)) return [];
  return [
    [third, second, first],
    [third, first, second],
  ];
}

function padded(value: number, length = 2): string {
  return String(value).padStart(length, '0');
}

/** Nothing for a day such as 30 February, which `Date` would roll over. */
function isoDay([year, month, day]: Day): string[] {
  const text = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  return new Date(text).getUTCDate() === day ? [text] : [];
}

function isoTime(match: RegExpExecArray | null): string {
  const [, hour = '0', minute = '00', second = '00', half, zone = 'z'] = match ?? [];
  const twelve = half && Number(hour) <= 12;
  const hours = twelve ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.slice(-2)}` : 'Z';
  return `T${padded(hours)}:${minute}:${second}${offset}`;
}

export interface DateReading {
  /** In ISO 8601 and UTC. */
  readonly moment: string;
  /** The same, with a time and an offset only as they were given. */
  readonly spelt: string;
  /** Set where the text has the day and the month as numbers, before the year. */
  readonly order?: DateOrder;
}

export type DateOrder = 'dmy' | 'mdy';

/** What a date as people type it may mean: nothing, one moment, or two with the day-first one first. */
export function readingsOfDate(given: string): DateReading[] {
  const text = given
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/\p{Pd}/gu, '-')
    .trim();
  const time = TIME.exec(text);
  const all = readings(text.slice(0, time?.index)).map(isoDay);
  const hasOrder = all.length > 1 && String(all[0]) !== String(all[1]);
  return (hasOrder ? all : all.slice(0, 1)).flatMap(([day], at): DateReading[] => {
    const moment = new Date(`${day}${isoTime(time)}`);
    if (!day || Number.isNaN(moment.getTime())) return [];
    return [
      {
        moment: moment.toISOString().replace('.000Z', 'Z'),
        spelt: day + (time ? isoTime(time) : ''),
        ...(hasOrder && { order: at === 0 ? 'dmy' : 'mdy' }),
      },
    ];
  });
}
