import type { Command } from 'commander';
import { formatCount } from '../text/units.ts';
import { type ClockOptions, clockOption, formatOption, parseCount, timeWriter, wideOption } from './options.ts';
import { FILES_HELP, type FilterOptions, filterOption, readCaptures, warn } from './read.ts';

interface StateOptions extends FilterOptions, ClockOptions {
  readonly at?: number;
  readonly wide?: boolean;
  readonly format?: 'text' | 'json' | 'csv';
}

async function state(files: readonly string[], { filter, at, wide, format, time }: StateOptions): Promise<void> {
  const [{ StateListing }, { stateText }, { stateCsv }, { stateJson }, { screenFor }, { printAll }] = await Promise.all(
    [
      import('../analysis/state-listing.ts'),
      import('../output/state/text.ts'),
      import('../output/state/csv.ts'),
      import('../output/state/json.ts'),
      import('../output/screen.ts'),
      import('./stdout.ts'),
    ],
  );
  const listing = new StateListing({ at, isFiltered: filter !== undefined });
  const { report } = await readCaptures(files, {
    filter,
    timing: false,
    onTransaction: (transaction) => listing.transaction(transaction),
    onLeftOut: (transaction) => listing.transaction(transaction, false),
    onTransportEvent: (event) => listing.transportEvent(event),
  });
  for (const limit of listing.limits) warn(limit);
  if (at !== undefined && at > report.frames)
    warn(`the last frame is ${formatCount(report.frames)}, so this is what was held at the end`);
  const held = listing.lazyState();
  if (format === 'json') return printAll(stateJson(held));
  if (format === 'csv') return printAll(stateCsv(held));
  const screen = screenFor(process.stdout);
  return printAll(stateText(held, at, wide ? { ...screen, width: Infinity } : screen, timeWriter(report, time)));
}

export function addStateCommand(program: Command): void {
  program
    .command('state')
    .description('who holds which open, lock, delegation or layout, and who is waiting for it')
    .argument('<file...>', FILES_HELP)
    .addOption(filterOption())
    .option('--at <frame>', 'only what was held just after this frame', parseCount)
    .addOption(wideOption())
    .addOption(clockOption())
    .addOption(formatOption(['text', 'json', 'csv']))
    .addHelpText(
      'after',
      `
Examples:
  nfscope state trace.pcap
  nfscope state trace.pcap -Y 'path == "/ledger.db"'
  nfscope state trace.pcap --at 106 --json`,
    )
    .action(state);
}
