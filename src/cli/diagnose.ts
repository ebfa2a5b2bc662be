import { type Command, Option } from 'commander';
import { isAtLeast, SEVERITIES, type Severity } from '../analysis/diagnose/finding.ts';
import { plural } from '../text/units.ts';
import { type ClockOptions, clockOption, formatOption } from './options.ts';
import { FILES_HELP, type FilterOptions, type LiveView, readCaptures, warn, warnIfEmpty } from './read.ts';

const EXIT_GATE_FAILED = 1;
const EXIT_NOTHING_READ = 2;
/** On a live capture, reading gets this many times as long as looking for findings. */
const LOOK_COST = 20;

interface DiagnoseOptions extends FilterOptions, ClockOptions {
  readonly json?: boolean;
  readonly failOn?: Severity;
}

async function diagnose(
  files: readonly string[],
  { filter: text, json, failOn, time }: DiagnoseOptions,
): Promise<void> {
  const filter = text === undefined ? null : (await import('../filter/filter.ts')).compileFilter(text);
  const [{ Coverage }, { Diagnoser }, { findingsOf }, { findingText, findingsText }, { givenWidth, screenFor }] =
    await Promise.all([
      import('../analysis/coverage.ts'),
      import('../analysis/diagnose/diagnoser.ts'),
      import('../output/findings/findings.ts'),
      import('../output/findings/text.ts'),
      import('../output/screen.ts'),
    ]);
  const diagnoser = new Diagnoser();
  const coverage = new Coverage();
  const { stdout } = process;
  const context = { colors: screenFor(stdout).colors, width: givenWidth(stdout), clock: time };
  const announced = new Set<string>();
  let nextLook = 0;
  const announce = ({ trace, waiting }: LiveView): string => {
    if (performance.now() < nextLook) return '';
    const began = performance.now();
    const report = trace.report();
    const live = report.live && { ...report.live, waiting: waiting.filter((call) => filter?.matches(call) ?? true) };
    const news = findingsOf(diagnoser, { ...report, live }).filter(({ key, severity, clients, servers }) => {
      const identity = [key, severity, clients[0], servers[0]].join();
      return severity !== 'info' && !announced.has(identity) && announced.add(identity);
    });
    nextLook = performance.now() + LOOK_COST * (performance.now() - began);
    // JSON is one document, printed at the end.
    if (!json) return news.map((finding) => `${findingText(finding, context)}\n\n`).join('');
    for (const { id, summary } of news) warn(`${id}: ${summary}`);
    return '';
  };
  // The filter is applied here and not while reading, because detectors need the whole conversation.
  const { report, total } = await readCaptures(files, {
    quiet: true,
    whileLive: announce,
    onTransaction: (transaction) => {
      const selected = filter?.matches(transaction) ?? true;
      if (selected) coverage.add(transaction);
      diagnoser.transaction(transaction, selected);
    },
    onTransportEvent: (event) => diagnoser.transportEvent(event),
  });
  for (const note of [...report.limits, ...diagnoser.limits]) warn(note);
  warnIfEmpty({ report, total, matched: coverage.transactions });

  const diagnosis = coverage.diagnosis(findingsOf(diagnoser, report), report);
  if (failOn) {
    const { findings, unread, transactions, verdict } = diagnosis;
    const fails = findings.some(({ severity }) => isAtLeast(severity, failOn));
    const isBlind = total === 0 || (transactions > 0 && coverage.understood === 0 && unread.length > 0);
    // A connection that was refused is trouble, though it leaves no transaction.
    if (isBlind && !(fails && verdict === 'trouble')) process.exitCode = EXIT_NOTHING_READ;
    else if (fails) process.exitCode = EXIT_GATE_FAILED;
  }
  if (announced.size > 0 && !json) stdout.write(`--- in all ${plural(report.frames, 'frame')} ---\n\n`);
  stdout.write(json ? `${JSON.stringify(diagnosis, null, 2)}\n` : findingsText(diagnosis, context));
}

export function addDiagnoseCommand(program: Command): void {
  program
    .command('diagnose')
    .description('say what went wrong, with the evidence')
    .argument('<file...>', FILES_HELP)
    .option('-Y, --filter <filter>', 'only the findings that concern a matching transaction')
    .addOption(clockOption())
    .addOption(formatOption(['text', 'json']))
    .addOption(
      new Option(
        '--fail-on <severity>',
        'exit with 1 if a finding is at least this severe, or 2 if nothing was read',
      ).choices(SEVERITIES),
    )
    .addHelpText(
      'after',
      `
Examples:
  nfscope diagnose trace.pcap
  nfscope diagnose trace.pcap -Y 'client == 192.0.2.11'
  nfscope diagnose trace.pcap --json --fail-on warning`,
    )
    .action(diagnose);
}
