import type { Command } from 'commander';
import type { CaptureInput } from '../capture/byte-source.ts';
import type { Report } from '../output/report/report.ts';
import type { Reporter } from '../output/report/reporter.ts';
import type { CaptureReport } from '../trace/capture-report.ts';
import { givenKeys } from './keys.ts';
import { type ClockOptions, clockOption, timeWriter } from './options.ts';
import { chosenFormat, type OutputOptions, outputOption, suffixFormatOption, withOutput } from './output.ts';
import { ProgressBar } from './progress.ts';
import { FILES_HELP, type FilterOptions, filterOption, readCaptures, warn, warnIfEmpty } from './read.ts';

const FORMATS = ['text', 'json', 'markdown', 'html'] as const;

interface Request extends FilterOptions, ClockOptions, OutputOptions<(typeof FORMATS)[number]> {
  readonly files: readonly string[];
  readonly isFile: boolean;
}

async function read(
  inputs: readonly CaptureInput[],
  reporter: Reporter,
  request: Request,
): Promise<[Report, CaptureReport]> {
  const filter =
    request.filter === undefined ? null : (await import('../filter/filter.ts')).compileFilter(request.filter);
  // The filter is applied here and not while reading, because detectors need the whole conversation.
  const { report: capture, total } = await readCaptures(inputs, {
    quiet: true,
    wholeOrNothing: request.isFile,
    onTransaction: (transaction) => reporter.transaction(transaction, filter?.matches(transaction) ?? true),
    onTransportEvent: (event) => reporter.transportEvent(event),
  });
  for (const note of [...capture.limits, ...reporter.diagnoser.limits]) warn(note);
  const report = reporter.report(capture, request);
  warnIfEmpty({ report: capture, total, matched: report.transactions });
  return [report, capture];
}

async function page(request: Request): Promise<string> {
  const reporter = new (await import('../output/report/html-reporter.ts')).HtmlReporter(request.files);
  const bar = new ProgressBar();
  try {
    const [report, capture] = await read(reporter.inputs, reporter, request);
    return await reporter.page(report, capture, {
      filter: request.filter,
      clock: request.time,
      when: request.time === 'r' ? undefined : timeWriter(capture, request.time),
      keys: givenKeys(),
      onProgress: (progress) => bar.update(() => progress),
      onWarning: warn,
    });
  } finally {
    bar.clear();
    reporter.close();
  }
}

async function reportText(request: Request): Promise<string> {
  const format = chosenFormat(FORMATS, request);
  if (format === 'html') return page(request);
  const [report] = await read(request.files, new (await import('../output/report/reporter.ts')).Reporter(), request);
  if (format === 'json') return `${JSON.stringify(report, null, 2)}\n`;
  if (format === 'markdown') return (await import('../output/report/markdown.ts')).reportMarkdown(report, request.time);
  const [text, { screenFor }] = await Promise.all([import('../output/report/text.ts'), import('../output/screen.ts')]);
  return text.reportText(report, screenFor(request.isFile ? {} : process.stdout), request.time);
}

function report(files: readonly string[], options: Omit<Request, 'files' | 'isFile'>): Promise<void> {
  return withOutput(options.output, files, async ({ isFile, write }) =>
    write(await reportText({ ...options, files, isFile })),
  );
}

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('say whether the server, the network or the workload makes NFS slow; run this first')
    .argument('<file...>', FILES_HELP)
    .addOption(filterOption())
    .addOption(suffixFormatOption(FORMATS))
    .addOption(outputOption())
    .addOption(clockOption())
    .addHelpText(
      'after',
      `
Examples:
  nfscope report trace.pcap
  nfscope report trace.pcap -Y 'client == 192.0.2.11'
  nfscope report trace.pcap -o ticket.md
  nfscope report trace.pcap -o report.html`,
    )
    .action(report);
}
