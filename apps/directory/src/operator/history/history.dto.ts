import { fold } from '#domain';
import { flag, refine, text, type Field } from '#schema';
import { Is, MayBeOmitted } from '../http/dto.js';

const written = text(64);

/** JSON may give a position as a number. What the text means is for the log to say. */
const point: Field<string> = {
  schema: { type: ['string', 'integer'], description: 'A log position, or an ISO time.' },
  read: (value, name) => written.read(typeof value === 'number' ? String(value) : value, name),
};

const id = refine(text(300), 'an id', (value) => fold(value) || undefined);

export class DiffDto {
  @Is(point)
  readonly from!: string;

  @MayBeOmitted()
  @Is(point)
  readonly to?: string;

  @MayBeOmitted()
  @Is(id)
  readonly actor?: string;

  @MayBeOmitted()
  @Is(id)
  readonly objectId?: string;
}

export class RollbackDto {
  @Is(point)
  readonly to!: string;

  @MayBeOmitted()
  @Is(id)
  readonly actor?: string;

  @MayBeOmitted()
  @Is(id)
  readonly objectId?: string;

  @MayBeOmitted()
  @Is(flag)
  readonly dryRun?: boolean;

  @MayBeOmitted()
  @Is(text(64))
  readonly plan?: string;
}
