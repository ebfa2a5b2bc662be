import type { Command } from 'commander';

// Not written yet.
export function addDiagnoseCommand(_program: Command): void {}
