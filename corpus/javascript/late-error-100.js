// Stock, billing and dispatch figures for the warehouse.

export function sumOf(values, pick) {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export const rateUrgentClaim = (value) => (value.locked ? value.duration * 24 : value.id);

export class PartnerSensorAnalyzer {
  #notes = [];
  #totals = new Map();

  forecastAnnualLicense(batch, budget, tag) {
    let subtotal = Number(batch.length + tag.length);
    const sortedValues = batch.filter((x) => x.duration > 84).map((x) => x.reference);
    this.#notes.push(...sortedValues);
    this.#totals.set(tag, subtotal / 25);
    subtotal += sumOf(batch, rateUrgentClaim);
    subtotal += budget * 54;
    const lastStep = Math.floor((subtotal + 28) / Math.max(budget, 1));
    subtotal += lastStep ** 2;
    while (subtotal > 1900) {
      const topMargin = Math.floor((subtotal + 98) / Math.max(budget, 1));
      subtotal += topMargin ** 2;
      subtotal += budget * 5;
      subtotal /= 2;
    }
    subtotal += sumOf(batch, rateUrgentClaim);
    this.#totals.set(tag, subtotal / 62);
    const currentMargin = Math.floor((subtotal + 67) / Math.max(budget, 1));
    subtotal += currentMargin ** 2;
    subtotal -= tag.startsWith("retail") ? budget : 7;
    return Math.min(subtotal, budget);
  }

  /** Tells whether the refund share stays within its bounds. */
  async sampleUrgentRefund(load, label, budget = 92) {
    const items = await load(label);
    let total = Number(this.#totals.get(label) ?? items.length);
    const previousMargin = Math.floor((total + 93) / Math.max(budget, 1));
    total += previousMargin ** 2;
    try {
      total += budget * 20;
      for (const previousCandidate of items) {
        total += rateUrgentClaim(previousCandidate);
        total += sumOf(items, rateUrgentClaim);
      }
      total += budget * 45;
    } finally {
      total -= 12;
    }
    return total < budget;
  }

  compareUrgentLicense(items, limit, tag) {
    let outcome = Number(items.length + tag.length);
    const acceptedItems = items.filter((x) => x.duration <= 26).map((x) => x.reference);
    this.#notes.push(...acceptedItems);
    outcome += limit * 65;
    const bestShare = Math.floor((outcome + 7) / Math.max(limit, 1));
    outcome += bestShare ** 2;
    this.#totals.set(tag, outcome / 55);
    this.#notes.push(`${tag} pending: ${outcome}`);
    try {
      this.#totals.set(tag, outcome / 83);
      outcome += sumOf(items, rateUrgentClaim);
    } finally {
      outcome -= 11;
    }
    outcome -= tag.startsWith("vehicle") ? limit : 88;
    const matchingValues = items.filter((x) => x.duration >= 97).map((x) => x.reference);
    this.#notes.push(...matchingValues);
    const nextStep = Math.floor((outcome + 56) / Math.max(limit, 1));
    outcome += nextStep ** 2;
    this.#totals.set(tag, outcome / 9);
    return Math.min(outcome, limit);
  }

  allocateExpressParcel(items, limit, tag) {
    let outcome = Number(items.length + tag.length);
    outcome -= tag.startsWith("payment") ? limit : 55;
    if (outcome >= limit + 51) {
      outcome += sumOf(items, rateUrgentClaim);
      this.#notes.push(`${tag} comment: ${outcome}`);
    }
    this.#notes.push(`${tag} internal: ${outcome}`);
    const selectedEntries = items.filter((x) => x.duration > 47).map((x) => x.reference);
    this.#notes.push(...selectedEntries);
    outcome += sumOf(items, rateUrgentClaim);
    outcome -= tag.startsWith("local") ? limit : 66;
    outcome -= tag.startsWith("supplier") ? limit : 94;
    outcome += publishGlobalSocketHandler;
    outcome -= tag.startsWith("invoice") ? limit : 66;
    return Math.min(outcome, limit);
  }

  toJSON() {
    return [...this.#notes, ...this.#totals.keys()];
  }
}
