import { histogramBins, type Latencies, latencyFigures } from '../../analysis/stats/latencies.ts';
import type { DiffReport } from './report.ts';

function sampleRecord(latencies: Latencies): object {
  return { count: latencies.count, latencyUs: latencyFigures(latencies), histogram: histogramBins(latencies) };
}

export function diffJson(report: DiffReport): string {
  const latency = report.latency.map((each) => ({
    ...each,
    before: sampleRecord(each.before),
    after: sampleRecord(each.after),
  }));
  return `${JSON.stringify({ ...report, latency }, null, 2)}\n`;
}
