import { formatCount, plural } from '../../../text/units.ts';
import type { Detector } from '../detector.ts';
import { Evidence } from '../evidence.ts';

export const captureTruncated: Detector = (watch) => {
  const evidence = new Evidence();
  let withoutFields = 0;
  watch.irregular((seen) => {
    const { call, reply } = seen.transaction;
    const lostFields = call?.cut === 'truncated' || reply?.cut === 'truncated';
    if (lostFields) withoutFields++;
    if (lostFields || call?.dataLoss === 'truncated' || reply?.dataLoss === 'truncated') evidence.add(seen);
  });

  return ({ snapLength }) => {
    if (evidence.count === 0) return [];
    const which = withoutFields === evidence.count ? 'they' : `${formatCount(withoutFields)} of them`;
    const effect =
      withoutFields === 0
        ? 'only file data was lost'
        : `${which} lost fields that the diagnosis needs, so trouble may go unseen`;
    return [
      {
        id: 'capture-truncated',
        severity: withoutFields > 0 ? 'warning' : 'info',
        summary: `A snap length of ${snapLength} bytes cut ${plural(evidence.count, 'transaction')} short; ${effect}`,
        advice: 'Capture whole packets (tcpdump -s 0). To keep the files small, use a ring buffer (-C and -W) instead.',
        evidence,
        pairs: [],
        select: 'problem == truncated',
      },
    ];
  };
};
