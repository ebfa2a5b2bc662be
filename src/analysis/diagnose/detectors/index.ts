import type { Detector } from '../detector.ts';
import { captureDuplicates } from './capture-duplicates.ts';
import { captureGaps } from './capture-gaps.ts';
import { captureTruncated } from './capture-truncated.ts';
import { staleHandle } from './stale-handle.ts';

export const DETECTORS: readonly Detector[] = [captureGaps, captureTruncated, captureDuplicates, staleHandle];
