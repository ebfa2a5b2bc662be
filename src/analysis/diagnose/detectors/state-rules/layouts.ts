// A layout is used as it was granted and while it is held, and its devices last as long.
import { NFS4 } from '../../../../protocols/nfs4/compound.ts';
import { READ } from '../../../../state/holding.ts';
import { precedes } from '../../../../state/mark.ts';
import type { Observer } from '../../../../state/observer.ts';
import type { Stateid } from '../../../../state/stateid.ts';
import { argumentField } from '../../../../trace/operation-field.ts';
import { type Accuse, isWatched } from './rulebook.ts';

const DEVICE_ID = argumentField(NFS4, 'GETDEVICEINFO', 'gdia_device_id');

function isReadOnly({ holdings, isGranted }: Stateid): boolean {
  return isGranted && holdings.length > 0 && holdings.every(({ access }) => access === READ);
}

export function layoutRules(accuse: Accuse): Observer {
  return {
    operation(step): void {
      const id = step.op === 'GETDEVICEINFO' && step.status === 'NOENT' ? step.bytes(DEVICE_ID) : null;
      if (id === null) return;
      const { mark, client } = step;
      const holding = [...client.holdings].find(
        ({ layout, recall }) => layout?.devices.includes(id) && recall === null,
      );
      if (holding && isWatched(step, client, holding.firstSeen))
        accuse(step, 'device-gone', {
          stateid: holding.stateid,
          stands: () => holding.recall === null && holding.isHeldThroughout(mark),
        });
    },

    presented(step, { known: stateid }): void {
      const isRefused = step.op === 'LAYOUTCOMMIT' && (step.status === 'BADLAYOUT' || step.status === 'BADIOMODE');
      if (isRefused && stateid && isReadOnly(stateid) && isWatched(step, stateid.client, stateid.first))
        accuse(step, 'layout-not-writable', { stateid });
    },

    layoutUsed(step, stateid): void {
      const { transaction, mark, host } = step;
      const { end, client, isDoubtful, file } = stateid;
      // With the file's own handle, it may be I/O to the metadata server.
      if (
        end?.op !== 'LAYOUTRETURN' ||
        isDoubtful ||
        client.host?.id !== host.id ||
        step.walk.isHandleAt(transaction.handlePlace, file.handle)
      )
        return;
      const isAgain = client.server.files.get(file.handle)?.holdings.some(({ kind }) => kind === 'layout');
      if (!isAgain && precedes(end, mark) && isWatched(step, client, end))
        accuse(step, 'io-without-layout', { stateid, earlier: end, rule: { rfc: 5661, section: '18.44.3' } });
    },
  };
}
