import { MOUNT_PROGRAMS } from './mount.ts';
import { NFS3 } from './nfs3.ts';
import { NFS4, NFS4_CALLBACK } from './nfs4/compound.ts';
import { NFSACL3 } from './nfsacl.ts';
import { NLM_PROGRAMS } from './nlm.ts';
import { NSM } from './nsm.ts';
import { operation, type Program, program } from './operation.ts';
import { PORTMAP_PROGRAMS } from './portmap.ts';

function namedOnly(name: string, number: number, version: number, procedures: string): Program {
  const operations = procedures.split(' ').map((procedure, index) => operation(index + 1, procedure));
  return program(name, number, version, operations, { decoded: false });
}

/** Every program and version whose procedures have names. */
export const PROGRAMS: readonly Program[] = [
  NFS4,
  NFS3,
  NFS4_CALLBACK,
  NFSACL3,
  NSM,
  ...MOUNT_PROGRAMS,
  ...NLM_PROGRAMS,
  ...PORTMAP_PROGRAMS,
  namedOnly(
    'NFS',
    100003,
    2,
    'GETATTR SETATTR ROOT LOOKUP READLINK READ WRITECACHE WRITE CREATE REMOVE RENAME LINK SYMLINK MKDIR RMDIR READDIR STATFS',
  ),
  namedOnly('NFSACL', 100227, 2, 'GETACL SETACL GETATTR ACCESS GETXATTRDIR'),
];

const OTHER_NAMES: Readonly<Record<number, string>> = {
  100004: 'YPSERV',
  100007: 'YPBIND',
  100011: 'RQUOTA',
  400122: 'LOCALIO',
};

export function findProgram(number: number, version: number): Program | null {
  for (const known of PROGRAMS) {
    if (known.number === number && known.version === version) return known;
  }
  return null;
}

/** A name for any program number: its own if it has one, else the number. */
export function programName(number: number): string {
  if (number < 0) return 'UNKNOWN';
  return PROGRAMS.find((known) => known.number === number)?.name ?? OTHER_NAMES[number] ?? String(number);
}
