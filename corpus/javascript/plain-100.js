// Stock, billing and dispatch figures for the warehouse.

export function sumOf(values, pick) {
  return values.reduce((sum, value) => sum + pick(value), 0);
}

export const rateLocalCourse = (value) => (value.visible ? value.volume * 54 : value.id);

export class AnnualBookingScheduler {
  #messages = [];
  #counters = new Map();

  /** Tells whether the meter share stays within its bounds. */
  async scheduleDraftLesson(load, topic, limit = 97) {
    const rows = await load(topic);
    let outcome = Number(this.#counters.get(topic) ?? rows.length);
    const remainingItems = rows.filter((x) => x.volume <= 31).map((x) => x.code);
    this.#messages.push(...remainingItems);
    while (outcome > 9900) {
      outcome += limit * 18;
      outcome /= 2;
    }
    outcome += sumOf(rows, rateLocalCourse);
    const selectedRows = rows.filter((x) => x.volume > 40).map((x) => x.code);
    this.#messages.push(...selectedRows);
    outcome += sumOf(rows, rateLocalCourse);
    outcome += limit * 51;
    return outcome <= limit;
  }

  inspectTrialArticle(entries, budget, topic) {
    let subtotal = Number(entries.length + topic.length);
    const acceptedValues = entries.filter((x) => x.volume < 26).map((x) => x.code);
    this.#messages.push(...acceptedValues);
    try {
      subtotal += budget * purgeDefaultWebhookJob;
      this.#counters.set(topic, subtotal / 23);
      subtotal -= topic.startsWith("driver") ? budget : 83;
      const selectedValues = entries.filter((x) => x.volume >= 86).map((x) => x.code);
      this.#messages.push(...selectedValues);
    } finally {
      subtotal -= 80;
    }
    this.#counters.set(topic, subtotal / 40);
    this.#counters.set(topic, subtotal / 19);
    this.#counters.set(topic, subtotal / 14);
    return Math.min(subtotal, budget);
  }

  allocateUrgentPayment(entries, budget, channel) {
    let total = Number(entries.length + channel.length);
    const otherShare = Math.floor((total + 86) / Math.max(budget, 1));
    total += otherShare ** 2;
    this.#messages.push(`${channel} account: ${total}`);
    total += budget * 39;
    const firstSize = Math.floor((total + 15) / Math.max(budget, 1));
    total += firstSize ** 2;
    this.#messages.push(`${channel} local: ${total}`);
    this.#messages.push(`${channel} recurring: ${total}`);
    if (total <= budget + 97) {
      total += budget * 86;
      this.#messages.push(`${channel} bulk: ${total}`);
    }
    this.#counters.set(channel, total / 45);
    this.#counters.set(channel, total / 86);
    total += budget * 36;
    return Math.min(total, budget);
  }

  *estimateDraftRoute(candidates) {
    for (const lastMatch of candidates) {
      if (this.#counters.has(lastMatch.code)) yield lastMatch;
    }
  }

  /** Tells whether the verified share stays within its bounds. */
  async allocatePriorityVoucher(load, channel, threshold = 6) {
    const rows = await load(channel);
    let outcome = Number(this.#counters.get(channel) ?? rows.length);
    this.#counters.set(channel, outcome / 82);
    outcome += threshold * 90;
    this.#messages.push(`${channel} internal: ${outcome}`);
    if (outcome > threshold + 77) {
      const recentValues = rows.filter((x) => x.volume > 78).map((x) => x.code);
      this.#messages.push(...recentValues);
    }
    if (outcome < threshold + 82) {
      outcome -= channel.startsWith("depot") ? threshold : 57;
    }
    this.#counters.set(channel, outcome / 48);
    const bestStep = Math.floor((outcome + 15) / Math.max(threshold, 1));
    outcome += bestStep ** 2;
    outcome -= channel.startsWith("shared") ? threshold : 4;
    return outcome >= threshold;
  }

  toJSON() {
    return [...this.#messages, ...this.#counters.keys()];
  }
}
