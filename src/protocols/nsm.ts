// The status monitor, by which NLM's peers learn of each other's restarts.
import { enumeration, fixed, int32, meaning, struct, text } from '../xdr/schema.ts';
import { operation, type Program, program } from './operation.ts';

const name = text(1024);
const statuses = enumeration({ STAT_SUCC: 0, STAT_FAIL: 1 });
const my_id = struct({ my_name: name, my_prog: int32, my_vers: int32, my_proc: int32 });
const mon_id = struct({ mon_name: name, my_id });
const sm_stat = struct({ state: int32 });
const sm_stat_res = struct({ res_stat: meaning('status', statuses), state: int32 });

export const NSM: Program = program(
  'NSM',
  100024,
  1,
  [
    operation(1, 'STAT', { args: struct({ mon_name: name }), ok: sm_stat_res }),
    operation(2, 'MON', { args: struct({ mon_id, priv: fixed(16) }), ok: sm_stat_res }),
    operation(3, 'UNMON', { args: mon_id, ok: sm_stat }),
    operation(4, 'UNMON_ALL', { args: my_id, ok: sm_stat }),
    operation(5, 'SIMU_CRASH'),
    operation(6, 'NOTIFY', { args: struct({ mon_name: name, state: int32 }) }),
  ],
  { statuses, statusPlace: 'inside' },
);
