// Options that several commands have, each defined once.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { laterBy } from '../capture/frame.ts';
import { InputError } from '../capture/input-error.ts';
import { CLOCKS, type Clock, clockText, type TimeWriter } from '../text/clock.ts';
import { type CaptureReport, originOf } from '../trace/capture-report.ts';

const CLOCK_ALIASES: Readonly<Record<string, Clock>> = {
  relative: 'r',
  local: 'a',
  utc: 'u',
  delta: 'd',
  dd: 'd',
  epoch: 'e',
};
const FORMATS_WITH_A_FLAG: readonly string[] = ['json', 'csv'];

export interface ClockOptions {
  readonly time?: Clock;
}

export function parseCount(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) === 0) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

/** Only a list of calls has a previous line, from which a delta can count. */
export function clockOption({ withDelta = false } = {}): Option {
  const clocks = CLOCKS.filter((clock) => withDelta || clock !== 'd');
  const description = `show times as r: since the start, a: local, u: UTC, ad and ud: with the date, ${withDelta ? 'd: since the line before, ' : ''}e: since 1970`;
  return new Option('-t, --time <clock>', description).choices(clocks).argParser((text: string) => {
    const clock = clocks.find((each) => each === text || each === CLOCK_ALIASES[text.toLowerCase()]);
    if (clock === undefined) throw new InvalidArgumentError(`That is not supported; use one of ${clocks.join(', ')}.`);
    return clock;
  });
}

/** Undefined unless -t was given. */
export function timeWriter(report: CaptureReport, clock: Clock | undefined): TimeWriter | undefined {
  const origin = originOf(report);
  return clock && ((time) => clockText({ ...laterBy(origin, Math.round(time * 1e9)), time }, clock, 3));
}

export function wideOption(): Option {
  return new Option('--wide', 'print every column, whatever the width of the terminal');
}

export function formatOption(formats: readonly string[], description = 'what to print'): Option {
  return new Option('--format <format>', description).choices(formats);
}

/** Gives a command with --format the flags --json and --csv, if it has those formats. Either way of asking sets both. */
export function addFormatFlags(command: Command): void {
  const formats = command.options.find(({ long }) => long === '--format')?.argChoices ?? [];
  const flags = FORMATS_WITH_A_FLAG.filter((flag) => formats.includes(flag));
  for (const flag of flags) {
    if (!command.options.some(({ long }) => long === `--${flag}`))
      command.addOption(new Option(`--${flag}`, `the same as --format ${flag}`).helpGroup('Options:'));
  }
  command.hook('preAction', (_, running) => {
    if (running !== command) return;
    const isDefault = command.getOptionValueSource('format') === 'default';
    const asked = [
      !isDefault && command.getOptionValue('format'),
      ...flags.filter((flag) => command.getOptionValue(flag)),
    ];
    const [format = null, other] = new Set(asked.filter(Boolean));
    if (other) throw new InputError(`${format} and ${other} cannot both be printed; choose one`);
    if (format !== null) command.setOptionValue('format', format);
    if (flags.includes(format)) command.setOptionValue(format, true);
  });
}
