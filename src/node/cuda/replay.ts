/**
 * Cuts a stream of launches into runs, and replays the runs that keep coming back. Time steps repeat their launches,
 * so a run that ends where its first launch recurs holds whole stages, and only a few different runs occur.
 */

/** A shorter run goes on though its first launch recurs, and a longer run ends though it does not. */
const [SHORT_RUN, LONGEST_RUN] = [48, 256];
/** Recording a run costs about as much as launching it this often. */
const SIGHTINGS = 4;
/** What is kept is bounded, since the runs of an iteration need not repeat. */
const [MOST_RECORDINGS, MOST_COUNTED] = [256, 4096];

export class Replayer<Launch extends { readonly id: number }> {
  private run: Launch[] = [];
  private readonly sightings = new Map<string, number>();
  private readonly recordings = new Map<string, () => void>();

  constructor(
    private readonly launch: (one: Launch) => void,
    /** Records what some work launches, without running it, and gives what replays that. */
    private readonly record: (work: () => void) => () => void,
  ) {}

  /** Whether the run should be flushed before a launch is added. */
  endsBefore(one: Launch): boolean {
    const { length } = this.run;
    return length >= LONGEST_RUN || (length >= SHORT_RUN && one === this.run[0]);
  }

  add(one: Launch): void {
    this.run.push(one);
  }

  flush(): void {
    const { run, sightings, recordings } = this;
    this.run = [];
    const launchAll = (): void => {
      for (const one of run) this.launch(one);
    };
    const key = run.map(({ id }) => id).join();
    if (run.length > 1 && !recordings.has(key) && recordings.size < MOST_RECORDINGS) {
      if (sightings.size >= MOST_COUNTED) sightings.clear();
      sightings.set(key, 1 + (sightings.get(key) ?? 0));
      if (sightings.get(key) === SIGHTINGS) recordings.set(key, this.record(launchAll));
    }
    (recordings.get(key) ?? launchAll)();
  }
}
