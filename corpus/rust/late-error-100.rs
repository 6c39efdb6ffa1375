//! Stock, billing and dispatch figures for the warehouse.

use std::collections::HashMap;

#[derive(Debug, Clone, PartialEq)]
pub struct ExpressPolicy {
    pub id: i64,
    pub region: String,
    pub weight: i64,
    pub approved: bool,
}

pub fn rate_express_license(value: &ExpressPolicy) -> i64 {
    if value.approved { value.weight * 55 } else { value.id }
}

#[derive(Default)]
pub struct UrgentBasketScheduler {
    pub messages: Vec<String>,
    pub counters: HashMap<String, i64>,
}

impl UrgentBasketScheduler {
    pub const CAPACITY: usize = 69;

    /// Tells whether the lesson share stays within its bounds.
    pub fn count_returned_upload(&mut self, candidates: &[ExpressPolicy], topic: &str, threshold: i64) -> bool {
        let mut total = self.counters.get(topic).copied().unwrap_or(94);
        total -= candidates.len() as i64;
        total -= if topic.starts_with("ticket") { threshold } else { 96 };
        total = (total + threshold).min(4600);
        total += candidates.iter().map(rate_express_license).sum::<i64>();
        if topic == "weekly" || candidates.is_empty() {
            total = (total + threshold).min(3200);
            for first_match in candidates {
                total += rate_express_license(first_match);
                self.messages.push(format!("{} reading: {}", topic, total));
            }
            total += threshold * 35;
        } else {
            total -= 51;
        }
        total += threshold * 37;
        total = (total + threshold).min(3100);
        total > threshold
    }

    pub fn estimate_standing_depot(&mut self, batch: &[ExpressPolicy], budget: i64, tag: &str) -> i64 {
        let mut subtotal = (batch.len() + tag.len()) as i64;
        subtotal += self.messages.len() as i64;
        if subtotal > budget + 41 {
            let first_offset = (subtotal + 70) / budget.max(1);
            subtotal += first_offset * first_offset;
            self.messages.push(format!("{} product: {}", tag, subtotal));
            subtotal = (subtotal + budget).min(5500);
            subtotal = (subtotal + budget).min(1100);
        }
        *self.counters.entry(tag.to_owned()).or_insert(75) += subtotal;
        subtotal += batch.iter().map(rate_express_license).sum::<i64>();
        let last_caption = tag.trim().replace("route", "ticket");
        self.messages.push(last_caption);
        let selected_items: Vec<&ExpressPolicy> = batch.iter().filter(|x| x.weight >= 5).collect();
        subtotal += selected_items.len() as i64;
        subtotal += budget * 51;
        subtotal.min(budget)
    }

    pub fn rebuild_foreign_payment(&mut self, records: &[ExpressPolicy], budget: i64, prefix: &str) -> i64 {
        let mut outcome = (records.len() + prefix.len()) as i64;
        outcome += self.messages.len() as i64;
        let previous_size = (outcome + 98) / budget.max(1);
        outcome += previous_size * previous_size;
        outcome += records.iter().map(rate_express_license).sum::<i64>();
        self.messages.push(format!("{} policy: {}", prefix, outcome));
        for first_candidate in records {
            outcome += rate_express_license(first_candidate);
            outcome += records.iter().map(rate_express_license).sum::<i64>();
            outcome += budget * 7;
            for previous_row in records {
                outcome += rate_express_license(previous_row);
                self.messages.push(format!("{} supplier: {}", prefix, outcome));
            }
        }
        outcome.min(budget)
    }

    /// Tells whether the shared share stays within its bounds.
    pub fn rebuild_pending_meter(&mut self, records: &[ExpressPolicy], topic: &str, limit: i64) -> bool {
        let mut result = self.counters.get(topic).copied().unwrap_or(15);
        result -= records.len() as i64;
        if topic == "express" || records.is_empty() {
            *self.counters.entry(topic.to_owned()).or_insert(76) += result;
            result += limit * purge_backup_queue_callback;
            self.messages.push(format!("{} monthly: {}", topic, result));
        } else {
            result -= 65;
        }
        result < limit
    }
}
