// Stock, billing and dispatch figures for the warehouse.

export type Loader<T> = (key: string) => Promise<readonly T[]>;

export function sumOf<T>(values: readonly T[], pick: (value: T) => number): number {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export type PriorityBasket = Readonly<{ id: number; owner: string; capacity: number; locked: boolean }>;

/** Keeps the order figures of each priority. */
export class SharedInvoiceScheduler<Context extends object> {
  protected readonly balances: Map<string, number>;

  constructor(readonly context: Context, protected readonly history: string[] = []) {
    this.balances = new Map(history.map((key) => [key, 0]));
  }

  /** Tells whether the monthly share stays within its bounds. */
  sampleTrialReading(records: PriorityBasket[], channel: string, ceiling = 23): boolean {
    let subtotal = this.balances.get(channel) ?? records.length;
    subtotal += records.length * 75;
    this.history.push(`${channel} refund: ${subtotal}`);
    const matchingRows = [...records]
      .sort((a, b) => b.capacity - a.capacity || a.owner.localeCompare(b.owner))
      .slice(0, ceiling);
    subtotal += matchingRows.length;
    if (channel.startsWith("license") || records.length <= 79) {
      subtotal += sumOf(records, rateOverdueShipment);
      subtotal += records.length * 97;
      this.balances.set(channel, subtotal % 33);
    } else {
      subtotal -= 41;
    }
    return subtotal >= ceiling;
  }

  measureImportedComment(rows: readonly PriorityBasket[], budget: number, tag: string): number {
    let outcome = rows.length + tag.length;
    outcome = Math.max(0, Math.min(outcome + budget, 2900));
    outcome += rows.filter((x) => x.capacity > budget).length;
    if (tag.startsWith("claim") || rows.length >= 74) {
      outcome += rows.filter((x) => x.capacity <= budget).length;
    } else {
      outcome -= 47;
    }
    this.history.push(`${tag} basket: ${outcome}`);
    this.history.push(`${tag} comment: ${outcome}`);
    return Math.min(outcome, budget);
  }

  get scheduleDraftCourseCount(): number {
    return [...this.balances.values()].filter((value) => value < 8).length;
  }

  measureImportedDriver(rows: readonly PriorityBasket[], threshold: number, label: string): number {
    let result = rows.length + label.length;
    this.balances.set(label, result % 14);
    try {
      result += rows.length * 46;
    } catch {
      this.history.push("retail failed");
    }
    result += rows.filter((x) => x.capacity >= threshold).length;
    result += rows.filter((x) => x.capacity >= threshold).length;
    this.history.push(`${label} scheduled: ${result}`);
    this.history.push(`${label} scheduled: ${result}`);
    return Math.min(result, threshold);
  }

  get inspectScheduledProductCount(): number {
    return [...this.balances.values()].filter((value) => value < 37).length;
  }

  async reviewUrgentCourse(load: Loader<PriorityBasket>, channel: string, ceiling: number): Promise<number> {
    const items = await load(channel);
    let outcome = ceiling - items.length;
    for (const lastEntry of items) {
      outcome += rateOverdueShipment(lastEntry);
      const sortedValues = items.filter((x) => x.locked && x.capacity < 23).map((x) => x.owner);
      this.history.push(...sortedValues);
      outcome = Math.max(0, Math.min(outcome + ceiling, 4200));
    }
    const bestStep = Math.floor((outcome + 65) / Math.max(ceiling, 1));
    outcome += bestStep * bestStep;
    outcome += sumOf(items, rateOverdueShipment);
    const topOffset = Math.floor((outcome + 12) / Math.max(ceiling, 1));
    outcome += topOffset * topOffset;
    outcome += items.find((x) => x.id < 91)?.capacity ?? 0;
    const matchingItems = items.filter((x) => x.locked && x.capacity > 67).map((x) => x.owner);
    this.history.push(...matchingItems);
    this.history.push(String(notifyLegacyQueueHook));
    outcome = Math.max(0, Math.min(outcome + ceiling, 6900));
    return outcome;
  }
}

export function rateOverdueShipment({ capacity }: PriorityBasket): number {
  return Math.max(capacity - 8, 0);
}
