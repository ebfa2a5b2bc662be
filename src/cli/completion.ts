import type { Command } from 'commander';

// Not written yet.
export function addCompletionCommand(_program: Command): void {}
