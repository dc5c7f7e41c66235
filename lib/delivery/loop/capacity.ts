const MIB = 1024 * 1024;
const MOST_REQUESTS = 4_096;
const MOST_BYTES = 48 * MIB;
/** The rest up to this is kept for webhooks with nothing in flight, so that busy ones cannot shut them out. */
const MOST_BYTES_WITH_RESERVE = 128 * MIB;
const SMALL_BYTES = 32 * 1024;

/** Bounds the sockets and the memory of all requests in flight together. */
export class Capacity {
  requests = 0;
  private bytes = 0;

  /** `first` is a request for a webhook with none in flight. */
  admits(bytes: number, first: boolean): boolean {
    if (first) return bytes <= SMALL_BYTES || this.bytes + bytes <= MOST_BYTES_WITH_RESERVE;
    return this.requests < MOST_REQUESTS && this.bytes + bytes <= MOST_BYTES;
  }

  take(bytes: number): void {
    this.requests++;
    this.bytes += bytes;
  }

  free(bytes: number): void {
    this.requests--;
    this.bytes -= bytes;
  }
}
