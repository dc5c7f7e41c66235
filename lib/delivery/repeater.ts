/** Runs a task again and again, never twice at once, until it is stopped. */
export class Repeater {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private started = false;

  constructor(
    private readonly pauseMs: number,
    private readonly task: () => Promise<unknown>,
    private readonly onError: (error: unknown) => void,
  ) {}

  start(): void {
    if (this.started) return;
    this.started = true;
    this.run();
  }

  async stop(): Promise<void> {
    this.started = false;
    clearTimeout(this.timer);
    await this.running;
  }

  private run(): void {
    this.running = this.task()
      .then(() => {}, this.onError)
      .finally(() => {
        if (this.started) this.timer = setTimeout(() => this.run(), this.pauseMs).unref();
      });
  }
}
