import type { Command } from 'commander';
import { transactionRecord } from '../output/record.ts';
import { FILES_HELP, type FilterOptions, filterOption, readCaptures } from './read.ts';
import { BufferedStdout } from './stdout.ts';

async function exportCaptures(files: readonly string[], { filter }: FilterOptions): Promise<void> {
  const out = new BufferedStdout();
  await readCaptures(files, {
    filter,
    streaming: true,
    onTransaction: (transaction) => out.write(`${JSON.stringify(transactionRecord(transaction))}\n`),
    between: () => out.flush(),
  });
}

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description('write the transactions as NDJSON')
    .argument('<file...>', FILES_HELP)
    .addOption(filterOption())
    .action(exportCaptures);
}
