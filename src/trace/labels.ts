import { auth_flavor } from '../rpc/rpc-types.ts';
import type { Transaction } from './transaction.ts';

/** The name that mount options use: `sys`, `krb5p`. Null if the call's credential was not captured. */
export function securityLabel({ flavor, wrapping }: Transaction): string | null {
  if (flavor < 0) return null;
  const name = auth_flavor.names.get(flavor);
  if (name !== 'RPCSEC_GSS') return name?.replace('AUTH_', '').toLowerCase() ?? `flavor ${flavor}`;
  return wrapping === 'privacy'
    ? 'krb5p'
    : wrapping === 'integrity'
      ? 'krb5i'
      : wrapping === 'context'
        ? 'GSS set-up'
        : 'krb5';
}
