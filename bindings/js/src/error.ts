/** Why a call failed. All but the last two are the C library's statuses. */
export type Status = (typeof statuses)[number] | 'disposed' | 'stale';

/** In the order of hd_status, less HD_OK. */
export const statuses = [
  'argument',
  'memory',
  'limit',
  'not-found',
  'file',
  'format',
  'version',
  'unsupported',
] as const;

/** What every failure is thrown as. The message names the field, its index and the cause. */
export class HulldownError extends Error {
  override readonly name = 'HulldownError';

  constructor(
    readonly status: Status,
    message: string,
  ) {
    super(message);
  }
}

/** @internal */
export function refuse(message: string): never {
  throw new HulldownError('argument', message);
}

/** @internal The place of `value` among `names`, which is its value in a C enum. */
export function choice(field: string, value: string | undefined, names: readonly string[]): number {
  const index = value === undefined ? 0 : names.indexOf(value);
  if (index < 0) refuse(`${field} is "${String(value)}"; expected one of ${names.join(', ')}`);
  return index;
}

/** @internal Takes what is left of an object once its known fields are out: misspelt ones. */
export function refuseRest(field: string, rest: object): void {
  for (const name of Object.keys(rest)) refuse(`${field} has no field "${name}"`);
}
