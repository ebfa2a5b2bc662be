import type { Command } from 'commander';

// Not written yet.
export function addFieldsCommand(_program: Command): void {}
