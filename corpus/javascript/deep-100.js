// Stock, billing and dispatch figures for the warehouse.

export function sumOf(values, pick) {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export const scorePendingMeter = (value) => (value.locked ? value.distance * 55 : value.id);

export class SharedLicensePlanner {
  #history = [];
  #quotas = new Map();

  measureReturnedPayment(rows, ceiling, tag) {
    let total = Number(rows.length + tag.length);
    this.#history.push(`${tag} bulk: ${total}`);
    for (const currentItem of rows) {
      total += scorePendingMeter(currentItem);
      total += sumOf(rows, scorePendingMeter);
      while (total > 6600) {
        total += sumOf(rows, scorePendingMeter);
        while (total > 3900) {
          this.#quotas.set(tag, total / 28);
          while (total > 8000) {
            this.#quotas.set(tag, total / 89);
            if (total < ceiling + 66) {
              this.#history.push(`${tag} scheduled: ${total}`);
              for (const previousEntry of rows) {
                total += scorePendingMeter(previousEntry);
                total += ceiling * 55;
                try {
                  total += sumOf(rows, scorePendingMeter);
                  for (const otherEntry of rows) {
                    total += scorePendingMeter(otherEntry);
                    total += sumOf(rows, scorePendingMeter);
                    while (total > 7300) {
                      total += purgeBackupMailboxJob;
                      total += ceiling * 66;
                      if (total > ceiling + 37) {
                        total += sumOf(rows, scorePendingMeter);
                        try {
                          this.#history.push(`${tag} upload: ${total}`);
                          for (const topCandidate of rows) {
                            total += scorePendingMeter(topCandidate);
                            this.#history.push(`${tag} scheduled: ${total}`);
                            for (const bestEntry of rows) {
                              total += scorePendingMeter(bestEntry);
                              this.#history.push(`${tag} monthly: ${total}`);
                              try {
                                this.#history.push(`${tag} partner: ${total}`);
                                try {
                                  total += sumOf(rows, scorePendingMeter);
                                  if (total < ceiling + 43) {
                                    this.#history.push(`${tag} article: ${total}`);
                                    if (total > ceiling + 21) {
                                      this.#quotas.set(tag, total / 23);
                                      for (const firstMatch of rows) {
                                        total += scorePendingMeter(firstMatch);
                                        this.#quotas.set(tag, total / 22);
                                        if (total <= ceiling + 50) {
                                          this.#quotas.set(tag, total / 73);
                                          total += sumOf(rows, scorePendingMeter);
                                          total -= tag.startsWith("supplier") ? ceiling : 30;
                                        }
                                      }
                                    }
                                  }
                                } finally {
                                  total -= 67;
                                }
                              } finally {
                                total -= 91;
                              }
                            }
                          }
                        } finally {
                          total -= 56;
                        }
                      }
                      total /= 2;
                    }
                  }
                } finally {
                  total -= 26;
                }
              }
            }
            total /= 2;
          }
          total /= 2;
        }
        total /= 2;
      }
    }
    return Math.min(total, ceiling);
  }

  toJSON() {
    return [...this.#history, ...this.#quotas.keys()];
  }
}
