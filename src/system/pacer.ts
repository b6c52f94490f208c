const INTERVAL = 40;

/** Node notices signals, timers and child processes only when its event loop turns. Long work lets it, with this. */
export class Pacer {
  private nextPause: number = Date.now() + INTERVAL;

  get isDue(): boolean {
    return Date.now() >= this.nextPause;
  }

  async pause(): Promise<void> {
    await new Promise((resume) => setImmediate(resume));
    this.nextPause = Date.now() + INTERVAL;
  }
}
