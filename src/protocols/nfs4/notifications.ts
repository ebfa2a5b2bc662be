// What a server tells a client about a delegated directory or a pNFS device (RFC 5661 sections 20.4 and 20.12).
import { array, bool, type PackedType, packed, struct, uint64 } from '../../xdr/schema.ts';
import { fattr4 } from './attributes.ts';
import { component4, deviceid4, layouttype4, verifier4 } from './basics.ts';

const notify_entry4 = struct({ ne_file: component4, ne_attrs: fattr4 });
const notify_attr4 = struct({ na_changed_entry: notify_entry4 });
const notify_remove4 = struct({ nrm_old_entry: notify_entry4, nrm_old_entry_cookie: uint64 });

const notify_add4 = struct({
  nad_old_entry: array(notify_remove4, 1),
  nad_new_entry: notify_entry4,
  nad_new_entry_cookie: array(uint64, 1),
  nad_prev_entry: array(struct({ pe_prev_entry: notify_entry4, pe_prev_entry_cookie: uint64 }), 1),
  nad_last_entry: bool,
});

export const directoryNotifications: PackedType = packed('notify_mask', 'notify_vals', {
  NOTIFY4_CHANGE_CHILD_ATTRS: [0, notify_attr4],
  NOTIFY4_CHANGE_DIR_ATTRS: [1, notify_attr4],
  NOTIFY4_REMOVE_ENTRY: [2, notify_remove4],
  NOTIFY4_ADD_ENTRY: [3, notify_add4],
  NOTIFY4_RENAME_ENTRY: [4, struct({ nrn_old_entry: notify_remove4, nrn_new_entry: notify_add4 })],
  NOTIFY4_CHANGE_COOKIE_VERIFIER: [5, struct({ nv_old_cookieverf: verifier4, nv_new_cookieverf: verifier4 })],
});

export const deviceNotifications: PackedType = packed('notify_mask', 'notify_vals', {
  NOTIFY_DEVICEID4_CHANGE: [1, struct({ ndc_layouttype: layouttype4, ndc_deviceid: deviceid4, ndc_immediate: bool })],
  NOTIFY_DEVICEID4_DELETE: [2, struct({ ndd_layouttype: layouttype4, ndd_deviceid: deviceid4 })],
});
