import type { Command } from 'commander';

// Not written yet.
export function addDiffCommand(_program: Command): void {}
