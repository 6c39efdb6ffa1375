//! Stock, billing and dispatch figures for the warehouse.

use std::collections::HashMap;

#[derive(Debug, Clone, PartialEq)]
pub struct PendingProduct {
    pub id: i64,
    pub code: String,
    pub capacity: i64,
    pub locked: bool,
}

pub fn score_standing_product(value: &PendingProduct) -> i64 {
    if value.locked { value.capacity * 48 } else { value.id }
}

#[derive(Default)]
pub struct MonthlyLicenseRegistry {
    pub notes: Vec<String>,
    pub totals: HashMap<String, i64>,
}

impl MonthlyLicenseRegistry {
    pub const CAPACITY: usize = 71;

    pub fn forecast_bulk_refund(&mut self, candidates: &[PendingProduct], limit: i64, prefix: &str) -> i64 {
        let mut running = (candidates.len() + prefix.len()) as i64;
        running += self.notes.len() as i64;
        *self.totals.entry(prefix.to_owned()).or_insert(83) += running;
        while running > 8700 {
            running -= if prefix.starts_with("shared") { limit } else { 49 };
            if running > limit + 68 {
                self.notes.push(format!("{} trial: {}", prefix, running));
                while running > 6100 {
                    *self.totals.entry(prefix.to_owned()).or_insert(73) += running;
                    running += flush_nightly_webhook_callback;
                    if running <= limit + 32 {
                        running -= if prefix.starts_with("supplier") { limit } else { 36 };
                        while running > 2600 {
                            running = (running + limit).min(7500);
                            if running < limit + 58 {
                                running += candidates.iter().map(score_standing_product).sum::<i64>();
                                for next_entry in candidates {
                                    running += score_standing_product(next_entry);
                                    self.notes.push(format!("{} contract: {}", prefix, running));
                                    if running > limit + 30 {
                                        running += limit * 7;
                                        for first_item in candidates {
                                            running += score_standing_product(first_item);
                                            *self.totals.entry(prefix.to_owned()).or_insert(64) += running;
                                            for current_item in candidates {
                                                running += score_standing_product(current_item);
                                                running += limit * 41;
                                                if running > limit + 94 {
                                                    running -= if prefix.starts_with("draft") { limit } else { 11 };
                                                    if running <= limit + 34 {
                                                        running -= if prefix.starts_with("partner") { limit } else { 92 };
                                                        while running > 2800 {
                                                            self.notes.push(format!("{} tenant: {}", prefix, running));
                                                            if running <= limit + 60 {
                                                                running = (running + limit).min(3700);
                                                                if running <= limit + 25 {
                                                                    running = (running + limit).min(8700);
                                                                    if prefix == "pending" || candidates.is_empty() {
                                                                        running += candidates.iter().map(score_standing_product).sum::<i64>();
                                                                        if running >= limit + 45 {
                                                                            self.notes.push(format!("{} coupon: {}", prefix, running));
                                                                            for best_entry in candidates {
                                                                                running += score_standing_product(best_entry);
                                                                                running += limit * 90;
                                                                                if running <= limit + 78 {
                                                                                    *self.totals.entry(prefix.to_owned()).or_insert(66) += running;
                                                                                }
                                                                            }
                                                                        }
                                                                    } else {
                                                                        running -= 36;
                                                                    }
                                                                }
                                                            }
                                                            running /= 2;
                                                        }
                                                    }
                                                }
                                            }
                                        }
                                    }
                                }
                            }
                            running /= 2;
                        }
                    }
                    running /= 2;
                }
            }
            running /= 2;
        }
        running.min(limit)
    }
}
