// Extended attributes, RFC 8276.
import { array, bool, enumeration, meaning, opaque, prefixed, struct, uint64 } from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { change_info4, count4, utf8string } from './basics.ts';

const xattrvalue4 = meaning('printable', opaque());
const setxattr_option4 = enumeration(prefixed('SETXATTR4_', { EITHER: 0, CREATE: 1, REPLACE: 2 }));

export const XATTR_OPERATIONS: readonly Operation[] = [
  operation(72, 'GETXATTR', { args: struct({ gxa_name: utf8string }), ok: struct({ gxr_value: xattrvalue4 }) }),
  operation(73, 'SETXATTR', {
    args: struct({ sxa_option: setxattr_option4, sxa_key: utf8string, sxa_value: xattrvalue4 }),
    ok: struct({ sxr_info: change_info4 }),
  }),
  operation(74, 'LISTXATTRS', {
    args: struct({ lxa_cookie: uint64, lxa_maxcount: count4 }),
    ok: struct({ lxr_cookie: uint64, lxr_names: array(utf8string), lxr_eof: bool }),
  }),
  operation(75, 'REMOVEXATTR', { args: struct({ rxa_name: utf8string }), ok: struct({ rxr_info: change_info4 }) }),
];
