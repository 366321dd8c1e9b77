/** What has been read, for the summary. */
export class Tally {
  records = 0;
  /** Records by format. */
  readonly formats = new Map<string, number>();
  firstMs = Infinity;
  lastMs = -Infinity;
  /** Records with no time of their own, nor any before them. They get that of their arrival. */
  undated = 0;
  /** What any of their times did not say, as the bits of `ASSUMED`. */
  assumed = 0;

  add(format: string, ms: number | undefined, assumed = 0): void {
    this.assumed |= assumed;
    this.records++;
    this.formats.set(format, (this.formats.get(format) ?? 0) + 1);
    if (ms === undefined) this.undated++;
    else {
      if (ms < this.firstMs) this.firstMs = ms;
      if (ms > this.lastMs) this.lastMs = ms;
    }
  }
}
