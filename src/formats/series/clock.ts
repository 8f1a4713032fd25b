import { FixedOffsetZone, Info, type Zone } from 'luxon';
import type { Report } from '../report.js';
import { DAY_MS, MINUTE_MS } from './stamps.js';

/** The time zone of an import. It turns readings of a clock into instants. */
export class Clock {
  private readonly zone: Zone | null = null;
  /** By midnight in UTC. Asking the zone is slow. */
  private readonly offsets = new Map<number, number>();
  private readonly writtenOffsets = new Set<number>();
  /** A file whose times say their offset from UTC, and one whose times do not. */
  private readonly files: { withOffset?: string; without?: string } = {};

  constructor(
    name: string | null | undefined,
    private readonly report: Report,
  ) {
    if (name == null) return;
    // "local" and its like would make the result depend on the machine.
    const zone = /^(local|system|default|)$/i.test(name.trim()) ? null : Info.normalizeZone(name.trim());
    if (zone?.isValid) this.zone = zone;
    else report.problem({}, `There is no time zone "${name}". Give one like Europe/Berlin or UTC-7.`, ['timeZone']);
  }

  /** The zone that was given, else that of the times' own offsets, else null. */
  get timeZone(): string | null {
    if (this.zone || this.writtenOffsets.size === 0) return this.zone?.name ?? null;
    return FixedOffsetZone.instance(this.writtenOffsets.size === 1 ? [...this.writtenOffsets][0] : 0).name;
  }

  /** What to try where an hour is missing or comes twice. */
  get advice(): string {
    if (!this.zone) return this.files.without ? ' If the clocks changed then, give the time zone.' : '';
    return this.zone.isUniversal ? '' : " If the table's clock never changes, give a fixed time zone, such as UTC-7.";
  }

  /** The instants at which the clock reads `wall`, ascending: none if it skips that, and two if it is put back over it. */
  instantsOf(wall: number, offset: number | null, file: string): number[] {
    this.files[offset === null ? 'without' : 'withOffset'] ??= file;
    if (offset !== null) this.writtenOffsets.add(offset);
    if (offset !== null || !this.zone) return [wall - (offset ?? 0) * MINUTE_MS];
    const day = Math.floor(wall / DAY_MS) * DAY_MS;
    const [before, after] = [this.offsetAt(day - DAY_MS), this.offsetAt(day + 2 * DAY_MS)];
    if (before === after) return [wall - before * MINUTE_MS];
    return [before, after]
      .filter((minutes) => this.zone!.offset(wall - minutes * MINUTE_MS) === minutes)
      .map((minutes) => wall - minutes * MINUTE_MS);
  }

  /** When a day begins, and how long it is. */
  dayAt(day: number, file: string): { start: number; lengthMs: number } {
    // Where the clocks change at midnight, the day begins at one o'clock.
    const [start, end] = [day, day + DAY_MS].map(
      (wall) => this.instantsOf(wall, null, file)[0] ?? this.instantsOf(wall + 60 * MINUTE_MS, null, file)[0],
    );
    return { start, lengthMs: end - start };
  }

  /** Refuses times with and without offsets together, unless a zone relates them. */
  finish(): void {
    const { withOffset, without } = this.files;
    if (this.zone || !withOffset || !without) return;
    const message = `Times in ${withOffset} say their offset from UTC, and times in ${without} do not. Give the time zone.`;
    this.report.problem({}, message, ['timeZone']);
  }

  private offsetAt(instant: number): number {
    if (!this.offsets.has(instant)) this.offsets.set(instant, this.zone!.offset(instant));
    return this.offsets.get(instant)!;
  }
}
