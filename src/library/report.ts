import type { CaptureInput } from '../capture/byte-source.ts';
import { HtmlReporter } from '../output/report/html-reporter.ts';
import type { Report } from '../output/report/report.ts';
import { Reporter } from '../output/report/reporter.ts';
import { loadKeys } from '../secrets/keys.ts';
import type { CaptureReport } from '../trace/capture-report.ts';
import { readToEnd } from './read.ts';
import { closeInputs, inputsOf } from './source.ts';
import type { ReadOptions, Source } from './types.ts';

async function read(
  inputs: readonly CaptureInput[],
  reporter: Reporter,
  options: ReadOptions,
): Promise<[Report, CaptureReport]> {
  const capture = await readToEnd(inputs, options, {
    onTransaction: (transaction, selected) => reporter.transaction(transaction, selected),
    onTransportEvent: (event) => reporter.transportEvent(event),
  });
  for (const limit of reporter.diagnoser.limits) options.onWarning?.(limit);
  const files = inputs.map((input) => (typeof input === 'string' ? input : '-'));
  return [reporter.report(capture, { files, filter: options.filter ?? undefined }), capture];
}

/** The verdict, the bottleneck, and where the clients' waiting went: what `report --json` prints. */
export async function report(source: Source, options: ReadOptions = {}): Promise<Report> {
  return (await read(inputsOf(source), new Reporter(), options))[0];
}

/** The page that `report --format html` prints. */
export async function reportHtml(source: Source, options: ReadOptions = {}): Promise<string> {
  const { filter, onWarning } = options;
  const inputs = inputsOf(source);
  let reporter: HtmlReporter | null = null;
  try {
    reporter = new HtmlReporter(inputs);
    const [report, capture] = await read(reporter.inputs, reporter, options);
    return await reporter.page(report, capture, {
      filter: filter ?? undefined,
      onWarning,
      keys: await loadKeys(options),
    });
  } finally {
    reporter?.close();
    closeInputs(inputs);
  }
}
