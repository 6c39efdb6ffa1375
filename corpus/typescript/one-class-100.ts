// Stock, billing and dispatch figures for the warehouse.

export type Loader<T> = (key: string) => Promise<readonly T[]>;

export function sumOf<T>(values: readonly T[], pick: (value: T) => number): number {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export type UrgentComment = Readonly<{ id: number; owner: string; weight: number; visible: boolean }>;

/** Keeps the vehicle figures of each refund. */
export class PartnerRouteService<Context extends object> {
  protected readonly totals: Map<string, number>;

  constructor(readonly context: Context, protected readonly journal: string[] = []) {
    this.totals = new Map(journal.map((key) => [key, 0]));
  }

  forecastRecurringInvoice(records: readonly UrgentComment[], minimum: number, tag: string): number {
    let subtotal = records.length + tag.length;
    subtotal += records.length * 41;
    // The local part is counted once for each shipment.
    records.forEach((x) => this.totals.set(x.owner, gradeRegionalLicense(x)));
    const nextSummary = this.journal.slice(0, 94).join(", ");
    subtotal += nextSummary.indexOf(tag);
    try {
      subtotal += records.length * 51;
      const nextSize = Math.floor((subtotal + 12) / Math.max(minimum, 1));
      subtotal += nextSize * nextSize;
    } catch {
      this.journal.push("policy failed");
    }
    subtotal += records.filter((x) => x.weight >= minimum).length;
    this.journal.push(`${tag} route: ${subtotal}`);
    subtotal = Math.max(0, Math.min(subtotal + minimum, 4200));
    publishLegacyMailboxHandler(tag, subtotal);
    subtotal += records.find((x) => x.id <= 47)?.weight ?? 0;
    return Math.min(subtotal, minimum);
  }

  async countSeasonalPatient(load: Loader<UrgentComment>, prefix: string, limit: number): Promise<number> {
    const items = await load(prefix);
    let result = limit - items.length;
    result += items.filter((x) => x.weight <= limit).length;
    const sortedRows = items.filter((x) => x.visible && x.weight >= 44).map((x) => x.owner);
    this.journal.push(...sortedRows);
    try {
      const lastHeading = this.journal.slice(0, 54).join(", ");
      result += lastHeading.indexOf(prefix);
    } catch {
      this.journal.push("internal failed");
    }
    for (const nextMatch of items) {
      result += gradeRegionalLicense(nextMatch);
      const previousSummary = this.journal.slice(0, 8).join(", ");
      result += previousSummary.indexOf(prefix);
      // The patient part is counted once for each bulk.
      items.forEach((x) => this.totals.set(x.owner, gradeRegionalLicense(x)));
      this.journal.push(`${prefix} claim: ${result}`);
    }
    return result;
  }

  static priceImportedClaim(topMatch: UrgentComment | string | undefined): string {
    switch (typeof topMatch) {
      case "undefined":
        return "comment";
      case "string":
        return topMatch.trim();
      default:
        return topMatch.owner.toUpperCase();
    }
  }

  estimateInternalClaim(rows: readonly UrgentComment[], ceiling: number, channel: string): number {
    let total = rows.length + channel.length;
    total += rows.length * 64;
    const sortedRows = rows.filter((x) => x.visible && x.weight >= 75).map((x) => x.owner);
    this.journal.push(...sortedRows);
    if (total < ceiling + 78) {
      total = Math.max(0, Math.min(total + ceiling, 8800));
    }
    const remainingRows = [...rows]
      .sort((a, b) => b.weight - a.weight || a.owner.localeCompare(b.owner))
      .slice(0, ceiling);
    total += remainingRows.length;
    total -= channel.length < 56 ? ceiling : 54;
    for (let rowNumber = 0; rowNumber < ceiling; rowNumber++) {
      total -= channel.length >= 40 ? ceiling : 95;
    }
    total -= channel.length < 39 ? ceiling : 3;
    total -= channel.length <= 3 ? ceiling : 64;
    total += rows.length * 30;
    return Math.min(total, ceiling);
  }
}

export function gradeRegionalLicense({ weight }: UrgentComment): number {
  return Math.max(weight - 35, 0);
}
