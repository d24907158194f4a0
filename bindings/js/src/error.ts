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

/** Where a C name and its JavaScript name differ by more than their case. */
const RENAMED: [RegExp, string][] = [
  [/; check matrix_layout and transforms_stride/, ': its last row must be 0, 0, 0, 1'],
  [/\b(float_)?transforms\b/g, 'matrices'],
  [/\btransform\b/g, 'matrix'],
  [/\bfloat_/g, ''],
  [/\bheights16\b/g, 'heights'],
  [/\bbatches\[/g, 'objects['],
  [/\b(model|surface|kind)_count\b/g, '$1s.length'],
  [/\bbrush_count\b/g, 'brushes.length'],
  [/\bHD_MAX_\w+, /g, ''],
  [/\bHD_NO_ID\b/g, '2 ** 32 - 1'],
  [/\bHD_CULL_NEVER\b/g, "'never'"],
  [/\bhd_(?:world_|view_|mover_)?(\w+)/g, '$1'],
];

/** @internal */
export function camelCase(text: string): string {
  return text.replace(/([a-z])_([a-z])/g, (_, last: string, next: string) => {
    return last + next.toUpperCase();
  });
}

/** @internal One of the C library's messages, with the names that the caller wrote. */
export function inJavaScriptNames(message: string): string {
  return camelCase(RENAMED.reduce((text, [name, renamed]) => text.replace(name, renamed), message));
}
