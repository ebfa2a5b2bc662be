import type { Detector } from '../detector.ts';
import { authRefused } from './auth-refused.ts';
import { backchannelDown } from './backchannel-down.ts';
import { badStateidLoop } from './bad-stateid-loop.ts';
import { captureDuplicates } from './capture-duplicates.ts';
import { captureGaps } from './capture-gaps.ts';
import { captureTruncated } from './capture-truncated.ts';
import { chattyClient } from './chatty-client.ts';
import { connectionFailure } from './connection-failure.ts';
import { connectionReset } from './connection-reset.ts';
import { delayStorm } from './delay-storm.ts';
import { delayedAck } from './delayed-ack.ts';
import { delegationRecall } from './delegation-recall.ts';
import { duplicateClientId } from './duplicate-client-id.ts';
import { idmapMismatch } from './idmap-mismatch.ts';
import { leaseExpired } from './lease-expired.ts';
import { malformedMessage } from './malformed-message.ts';
import { pnfsFallback } from './pnfs-fallback.ts';
import { serverRestart } from './server-restart.ts';
import { slotExhaustion } from './slot-exhaustion.ts';
import { slotSequence } from './slot-sequence.ts';
import { slowReplies } from './slow-replies.ts';
import { smallSyncWrites } from './small-sync-writes.ts';
import { staleHandle } from './stale-handle.ts';
import { stateLost } from './state-lost.ts';
import { storageError } from './storage-error.ts';
import { tcpLoss } from './tcp-loss.ts';
import { tooManyGroups } from './too-many-groups.ts';
import { udpLoss } from './udp-loss.ts';
import { unansweredCalls } from './unanswered-calls.ts';
import { unprivilegedPort } from './unprivileged-port.ts';
import { wrongSecurity } from './wrong-security.ts';
import { zeroWindow } from './zero-window.ts';

export const DETECTORS: readonly Detector[] = [
  authRefused,
  backchannelDown,
  badStateidLoop,
  captureDuplicates,
  captureGaps,
  captureTruncated,
  chattyClient,
  connectionFailure,
  connectionReset,
  delayStorm,
  delayedAck,
  delegationRecall,
  duplicateClientId,
  idmapMismatch,
  leaseExpired,
  malformedMessage,
  pnfsFallback,
  serverRestart,
  slotExhaustion,
  slotSequence,
  slowReplies,
  smallSyncWrites,
  staleHandle,
  stateLost,
  storageError,
  tcpLoss,
  tooManyGroups,
  udpLoss,
  unansweredCalls,
  unprivilegedPort,
  wrongSecurity,
  zeroWindow,
];
