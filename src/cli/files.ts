import { type Command, InvalidArgumentError, Option } from 'commander';
import { FILE_SORT_KEYS, type FileSortKey } from '../analysis/files/rows.ts';
import type { TimeWriter } from '../text/clock.ts';
import { type ClockOptions, clockOption, formatOption, timeWriter, wideOption } from './options.ts';
import { FILES_HELP, type FilterOptions, filterOption, readCaptures, warn } from './read.ts';

/** A screenful. JSON and CSV have every file. */
const ROWS_IN_TEXT = 20;

interface FilesOptions extends FilterOptions, ClockOptions {
  readonly sort: FileSortKey;
  readonly top?: number;
  readonly by: 'file' | 'directory';
  readonly depth?: number;
  readonly extract?: string;
  readonly wide?: boolean;
  readonly format?: 'text' | 'json' | 'csv';
}

function parseTop(text: string): number {
  if (text === 'all') return Number.POSITIVE_INFINITY;
  if (!/^\d+$/.test(text) || Number(text) === 0) throw new InvalidArgumentError('Give a whole number above 0, or all.');
  return Number(text);
}

function parseDepth(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number; 1 is the directories in the root.');
  return Number(text);
}

async function files(captures: readonly string[], options: FilesOptions): Promise<void> {
  const { filter, sort, by, depth, extract, wide, format = 'text' } = options;
  const [{ surveyFiles }, { filesRecord, filesCsv }, { filesText, extractedSentence }, { screenFor }] =
    await Promise.all([
      import('../output/files/survey.ts'),
      import('../output/files/data.ts'),
      import('../output/files/text.ts'),
      import('../output/screen.ts'),
    ]);
  const top = options.top ?? (format === 'text' ? ROWS_IN_TEXT : undefined);
  let matched = 0;
  let when: TimeWriter | undefined;
  const { table, extracted, limits } = await surveyFiles(
    { sort, top, byDirectory: depth ?? by === 'directory', extract },
    async ({ onTransaction, ...reading }) => {
      const read = await readCaptures(captures, {
        ...reading,
        filter,
        wholeOrNothing: extract !== undefined,
        onTransaction: (transaction) => onTransaction(transaction, true),
        onLeftOut: (transaction) => onTransaction(transaction, false),
      });
      matched = read.matched;
      when = timeWriter(read.report, options.time);
    },
  );
  for (const limit of limits) warn(limit);
  if (matched > 0 && table.total.calls === 0) warn('no transaction that could be read shows a file');
  const { stdout, stderr } = process;
  const screen = screenFor(stdout);
  if (format === 'json') stdout.write(`${JSON.stringify(filesRecord(table, extracted), null, 2)}\n`);
  else if (format === 'csv') stdout.write(filesCsv(table));
  else if (table.total.calls > 0)
    stdout.write(filesText(table, sort, wide ? { ...screen, width: Infinity } : screen, when));
  if (extracted && format !== 'json') (format === 'text' ? stdout : stderr).write(`${extractedSentence(extracted)}\n`);
}

export function addFilesCommand(program: Command): void {
  program
    .command('files')
    .description('what was read and written, file by file, and in what pattern; can rebuild the contents')
    .argument('<file...>', FILES_HELP)
    .addOption(filterOption())
    .addOption(new Option('--sort <column>', 'order the rows, largest first').choices(FILE_SORT_KEYS).default('bytes'))
    .option(
      '--top <n>',
      `only the first n rows, or all; the rest are summed up (default: ${ROWS_IN_TEXT} in text, else all)`,
      parseTop,
    )
    .addOption(new Option('--by <row>', 'what a row is').choices(['file', 'directory']).default('file'))
    .option('--depth <n>', 'add files up by the directory n levels below the root', parseDepth)
    .option('--extract <directory>', "write the files' contents there; nothing is overwritten")
    .addOption(wideOption())
    .addOption(clockOption())
    .addOption(formatOption(['text', 'json', 'csv']))
    .addHelpText(
      'after',
      `
Examples:
  nfscope files trace.pcap
  nfscope files trace.pcap --sort time --top 5
  nfscope files trace.pcap --by directory -Y 'uid == 1000'
  nfscope files trace.pcap --extract recovered -Y 'path contains ".log"'`,
    )
    .action(files);
}
