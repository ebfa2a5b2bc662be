import type { Command } from 'commander';

// Not written yet.
export function addOpenCommand(_program: Command): void {}
