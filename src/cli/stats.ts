import type { Command } from 'commander';

// Not written yet.
export function addStatsCommand(_program: Command): void {}
