/** Writes the small files of the end of a job, such as errors.dat, and gives its closing lines. */

import type { Callback } from '../../api.js';
import { sum } from '../../arrays.js';
import { closingLines, errorLines, runtimesSince, summaryFiles } from '../../formats/hypar/summaries.js';
import { greatest } from '../../parallel/communicator.js';
import type { JobResults } from '../../results/job-results.js';
import { NO_EVALUATIONS } from '../../solver/control.js';
import type { Job } from '../job.js';
import type { Solver } from '../solver.js';
import type { SparseGridCombination } from './combination.js';

/** `began` is when the job was asked for. */
export function summaries(
  { comm, sparse }: Job,
  results: JobResults,
  combination: SparseGridCombination | undefined,
  began: number,
  print: (line: string) => void,
): Callback<Solver> {
  let started = began;
  return {
    onStart() {
      started = performance.now();
    },
    onEnd({ members }) {
      const runtimes = runtimesSince(started, began);
      const own = members.flatMap(({ number, setup, result }) => {
        const writer = results.writerOf(number);
        if (!result || !writer.isActive || (sparse && !sparse.writesErrors)) return [];
        writer.writeSummaries(summaryFiles(setup, result, runtimes));
        return { number, lines: errorLines(`${sparse ? 'sparse grids ' : ''}domain ${number}`, result) };
      });
      const all = comm.allgather(own).flat();
      const lines = all.sort((a, b) => a.number - b.number).flatMap((member) => member.lines);
      if (sparse && combination?.solution) {
        const summary = { ...combination.solution, evaluations: NO_EVALUATIONS, seconds: 0 };
        results.combined?.writeSummaries({
          errors: summaryFiles(sparse.full.setup, summary, runtimes).errors,
        });
        lines.push(...errorLines('full grid solution', summary));
      }
      const time = greatest(comm, members.find(({ result }) => result)?.time ?? 0);
      closingLines(time, greatest(comm, sum(members.map(({ seconds }) => seconds))), lines, runtimes).forEach(
        print,
      );
    },
  };
}
