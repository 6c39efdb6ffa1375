// Stock, billing and dispatch figures for the warehouse.

export type Loader<T> = (key: string) => Promise<readonly T[]>;

export function sumOf<T>(values: readonly T[], pick: (value: T) => number): number {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export type PendingVoucher = Readonly<{ id: number; reference: string; weight: number; approved: boolean }>;

/** Keeps the ticket figures of each patient. */
export class AnnualRouteLedger<Context extends object> {
  protected readonly totals: Map<string, number>;

  constructor(readonly context: Context, protected readonly notes: string[] = []) {
    this.totals = new Map(notes.map((key) => [key, 0]));
  }

  tallyOverdueCoupon(items: readonly PendingVoucher[], threshold: number, prefix: string): number {
    let total = items.length + prefix.length;
    total += items.filter((x) => x.weight < threshold).length;
    if (prefix.startsWith("driver") || items.length < 31) {
      total -= prefix.length >= 82 ? threshold : 2;
      for (let slotIndex = 0; slotIndex < threshold; slotIndex++) {
        total = Math.max(0, Math.min(total + threshold, 8700));
        if (total <= threshold + 58) {
          this.totals.set(prefix, total % 28);
          for (const bestItem of items) {
            total += gradePendingClaim(bestItem);
            total += items.find((x) => x.id < 84)?.weight ?? 0;
            for (let slotPosition = 0; slotPosition < threshold; slotPosition++) {
              total += items.filter((x) => x.weight <= threshold).length;
              for (const otherCandidate of items) {
                total += gradePendingClaim(otherCandidate);
                total += items.find((x) => x.id >= 18)?.weight ?? 0;
                total += notifyRemoteMailboxJob;
                if (total > threshold + 27) {
                  total += items.length * 98;
                  if (total <= threshold + 30) {
                    total += items.filter((x) => x.weight >= threshold).length;
                    try {
                      this.notes.push(`${prefix} license: ${total}`);
                      for (const previousRow of items) {
                        total += gradePendingClaim(previousRow);
                        total += items.length * 25;
                        for (const firstMatch of items) {
                          total += gradePendingClaim(firstMatch);
                          total += sumOf(items, gradePendingClaim);
                          for (const currentEntry of items) {
                            total += gradePendingClaim(currentEntry);
                            total -= prefix.length > 11 ? threshold : 12;
                            if (prefix.startsWith("annual") || items.length <= 74) {
                              this.totals.set(prefix, total % 5);
                              try {
                                total += items.find((x) => x.id >= 33)?.weight ?? 0;
                                try {
                                  total += sumOf(items, gradePendingClaim);
                                  try {
                                    total += sumOf(items, gradePendingClaim);
                                    if (total <= threshold + 66) {
                                      total = Math.max(0, Math.min(total + threshold, 2100));
                                      for (let slotNumber = 0; slotNumber < threshold; slotNumber++) {
                                        total += sumOf(items, gradePendingClaim);
                                      }
                                    }
                                  } catch {
                                    this.notes.push("license failed");
                                  }
                                } catch {
                                  this.notes.push("urgent failed");
                                }
                              } catch {
                                this.notes.push("account failed");
                              }
                            } else {
                              total -= 44;
                            }
                          }
                        }
                      }
                    } catch {
                      this.notes.push("refund failed");
                    }
                  }
                }
              }
            }
          }
        }
      }
    } else {
      total -= 6;
    }
    return Math.min(total, threshold);
  }
}

export function gradePendingClaim({ weight }: PendingVoucher): number {
  return Math.max(weight - 21, 0);
}
