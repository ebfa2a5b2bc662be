import { NFS3 } from '../../protocols/nfs3.ts';
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import { securityLabel } from '../../trace/labels.ts';
import { argumentField, type OperationField, operationNamed, resultField } from '../../trace/operation-field.ts';
import { OperationWalk } from '../../trace/operation-walk.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { protocolLabel } from '../inventory.ts';
import type { MountRow } from './rows.ts';
import { WaitSums } from './wait-sums.ts';

/** A client asks for the server's limits as it mounts. */
const CALLS_OF_MOUNTING = 64;
const MAX_LABELS = 8;
const walk = new OperationWalk();
const READ_COUNTS: ReadonlyMap<unknown, OperationField> = new Map([
  [operationNamed(NFS3, 'READ'), argumentField(NFS3, 'READ', 'count')],
  [operationNamed(NFS4, 'READ'), argumentField(NFS4, 'READ', 'count')],
  [operationNamed(NFS4, 'READ_PLUS'), argumentField(NFS4, 'READ_PLUS', 'rpa_count')],
]);
const LIMITS: ReadonlyMap<unknown, readonly [OperationField, OperationField]> = new Map([
  [operationNamed(NFS3, 'FSINFO'), [resultField(NFS3, 'FSINFO', 'rtmax'), resultField(NFS3, 'FSINFO', 'wtmax')]],
  [
    operationNamed(NFS4, 'GETATTR'),
    [resultField(NFS4, 'GETATTR', 'obj_attributes.maxread'), resultField(NFS4, 'GETATTR', 'obj_attributes.maxwrite')],
  ],
]);

function addLabel(labels: Set<string>, label: string | null): void {
  if (label !== null && labels.size < MAX_LABELS) labels.add(label);
}

export class Mount {
  readonly sums: WaitSums = new WaitSums();
  connections = 0;
  private calls = 0;
  private readonly client: string;
  private server: string;
  private readonly protocols = new Set<string>();
  private readonly transports = new Set<string>();
  private readonly security = new Set<string>();
  private latestKind = -1;
  private latestWrapping = '';
  private rsize = 0;
  private wsize = 0;
  private maxRead = 0;
  private maxWrite = 0;
  private slots = 0;
  private slotsUsed = 0;
  private nfsCalls = 0;

  constructor({ client, server }: Transaction) {
    this.client = client.address;
    this.server = server.address;
  }

  add(transaction: Transaction): void {
    const { programNumber, procedureNumber, bytesRead, bytesWritten, slot, highestSlot } = transaction;
    this.calls++;
    if (procedureNumber === 0) return;
    this.noteKind(transaction);
    if (programNumber !== NFS4.number) return;
    if (bytesWritten > this.wsize) this.wsize = bytesWritten;
    if (bytesRead > 0) this.noteRead(transaction);
    if (this.nfsCalls++ < CALLS_OF_MOUNTING) this.noteLimits(transaction);
    if (transaction.sequenceResultPlace === 0) return;
    if (highestSlot >= this.slots) this.slots = highestSlot + 1;
    if (slot >= this.slotsUsed) this.slotsUsed = slot + 1;
  }

  noteConnection({ transport, server }: Transaction): void {
    // MOUNT or portmap may have come first, and at another address.
    if (this.connections++ === 0) this.server = server.address;
    this.transports.add(transport);
  }

  row(): MountRow {
    const all = [...this.protocols].sort();
    const nfs = all.filter((label) => label.startsWith('NFSv'));
    return {
      client: this.client,
      server: this.server,
      protocols: [
        ...nfs.filter((label) => !nfs.some((other) => other.startsWith(`${label}.`))),
        ...all.filter((label) => !nfs.includes(label)),
      ],
      transports: [...this.transports],
      security: [...this.security],
      rsize: this.rsize || null,
      wsize: this.wsize || null,
      maxRead: this.maxRead || null,
      maxWrite: this.maxWrite || null,
      slots: this.slots || null,
      slotsUsed: this.slotsUsed || null,
      connections: this.connections,
      calls: this.calls,
      waitUs: this.sums.parts,
    };
  }

  /** Labels are built only when something changes. */
  private noteKind(transaction: Transaction): void {
    const { programNumber, versionNumber, minorVersion, flavor, wrapping } = transaction;
    const kind = (((programNumber * 8 + versionNumber) * 4 + minorVersion) * 16 + flavor) | 0;
    if (kind === this.latestKind && wrapping === this.latestWrapping) return;
    this.latestKind = kind;
    this.latestWrapping = wrapping;
    if (programNumber >= 0) addLabel(this.protocols, protocolLabel(transaction));
    if (programNumber === NFS4.number) addLabel(this.security, securityLabel(transaction));
  }

  private noteRead(transaction: Transaction): void {
    const { operations, mainIndex } = transaction.shape;
    const field = READ_COUNTS.get(operations[mainIndex]);
    this.rsize = Math.max(this.rsize, field ? walk.show(transaction).word(mainIndex, field) : transaction.bytesRead);
  }

  private noteLimits(transaction: Transaction): void {
    walk.show(transaction);
    for (const [index, operation] of transaction.shape.operations.entries()) {
      const fields = LIMITS.get(operation);
      if (!fields) continue;
      const read = (field: OperationField): number =>
        transaction.program?.compound ? walk.number(index, field) : walk.word(index, field);
      this.maxRead = Math.max(this.maxRead, read(fields[0]));
      this.maxWrite = Math.max(this.maxWrite, read(fields[1]));
    }
  }
}
