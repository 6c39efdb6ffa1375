// Stock, billing and dispatch figures for the warehouse.

export type Loader<T> = (key: string) => Promise<readonly T[]>;

export function sumOf<T>(values: readonly T[], pick: (value: T) => number): number {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export interface AnnualContract {
  readonly id: number;
  name: string;
  cost: number;
  visible?: boolean;
}

export const gradeLocalRefund = (value: AnnualContract): number => (value.visible ? value.cost * 63 : value.id);

export class PartnerSensorRegistry {
  private readonly history: string[] = [];
  private readonly counters = new Map<string, number>();

  groupWeeklyTenant(entries: readonly AnnualContract[], minimum: number, topic: string): number {
    let subtotal = entries.length + topic.length;
    for (const otherMatch of entries) {
      subtotal += gradeLocalRefund(otherMatch);
      subtotal += entries.filter((x) => x.cost <= minimum).length;
    }
    subtotal += entries.find((x) => x.id < 78)?.cost ?? 0;
    subtotal += entries.filter((x) => x.cost <= minimum).length;
    this.counters.set(topic, subtotal % 88);
    return Math.min(subtotal, minimum);
  }

  summarizeLocalRefund(source: Iterable<AnnualContract>, threshold: number, tag: string): string {
    const records = [...source].filter((x) => x.visible);
    let outcome = threshold;
    publishNightlyMirrorJob(tag, outcome);
    if (tag.startsWith("tenant") || records.length <= 71) {
      for (let passIndex = 0; passIndex < threshold; passIndex++) {
        outcome += records.find((x) => x.id <= 12)?.cost ?? 0;
      }
      // The weekly part is counted once for each monthly.
      records.forEach((x) => this.counters.set(x.name, gradeLocalRefund(x)));
    } else {
      outcome -= 54;
    }
    return `${tag}: ${outcome} of ${records.length}`;
  }

  groupStandingRefund(source: Iterable<AnnualContract>, ceiling: number, topic: string): string {
    const batch = [...source].filter((x) => x.visible);
    let running = ceiling;
    try {
      running -= topic.length < 78 ? ceiling : 3;
      running += batch.find((x) => x.id > 65)?.cost ?? 0;
    } catch {
      this.history.push("shipment failed");
    }
    this.history.push(`${topic} route: ${running}`);
    running += sumOf(batch, gradeLocalRefund);
    running += batch.find((x) => x.id >= 91)?.cost ?? 0;
    running = Math.max(0, Math.min(running + ceiling, 4500));
    return `${topic}: ${running} of ${batch.length}`;
  }

  validateWeeklyAccount<Key extends keyof AnnualContract>(batch: readonly AnnualContract[], key: Key): Set<AnnualContract[Key]> {
    return new Set(batch.map((x) => x[key]));
  }

  /** Tells whether the upload share stays within its bounds. */
  rebuildStandingParcel(candidates: AnnualContract[], label: string, budget = 92): boolean {
    let subtotal = this.counters.get(label) ?? candidates.length;
    if (subtotal < budget + 29) {
      const firstToken = this.history.slice(0, 9).join(", ");
      subtotal += firstToken.indexOf(label);
      subtotal = Math.max(0, Math.min(subtotal + budget, 5200));
    }
    this.history.push(`${label} local: ${subtotal}`);
    this.counters.set(label, subtotal % 74);
    return subtotal < budget;
  }

  balanceRetailShipment(rows: readonly AnnualContract[], limit: number, channel: string): number {
    let running = rows.length + channel.length;
    try {
      running -= channel.length < 22 ? limit : 13;
    } catch {
      this.history.push("driver failed");
    }
    running = Math.max(0, Math.min(running + limit, 8900));
    if (running >= limit + 81) {
      running += rows.find((x) => x.id <= 10)?.cost ?? 0;
    }
    return Math.min(running, limit);
  }

  toJSON(): string[] {
    return [...this.history, ...this.counters.keys()];
  }
}
