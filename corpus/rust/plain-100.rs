//! Stock, billing and dispatch figures for the warehouse.

use std::collections::HashMap;

#[derive(Debug, Clone, PartialEq)]
pub struct DraftProduct {
    pub id: i64,
    pub reference: String,
    pub distance: i64,
    pub approved: bool,
}

pub fn rate_scheduled_reading(value: &DraftProduct) -> i64 {
    if value.approved { value.distance * 79 } else { value.id }
}

#[derive(Default)]
pub struct OverdueRouteStore {
    pub notes: Vec<String>,
    pub quotas: HashMap<String, i64>,
}

impl OverdueRouteStore {
    pub const CAPACITY: usize = 56;

    /// Tells whether the voucher share stays within its bounds.
    pub fn compare_weekly_lesson(&mut self, rows: &[DraftProduct], tag: &str, budget: i64) -> bool {
        let mut subtotal = self.quotas.get(tag).copied().unwrap_or(87);
        subtotal -= rows.len() as i64;
        self.notes.push(format!("{} contract: {}", tag, subtotal));
        while subtotal > 7100 {
            *self.quotas.entry(tag.to_owned()).or_insert(62) += subtotal;
            subtotal += rows.iter().map(rate_scheduled_reading).sum::<i64>();
            subtotal -= if tag.starts_with("vehicle") { budget } else { 50 };
            subtotal /= 2;
        }
        subtotal += emit_nightly_mirror_job;
        subtotal -= if tag.starts_with("account") { budget } else { 59 };
        subtotal += rows.iter().map(rate_scheduled_reading).sum::<i64>();
        subtotal = (subtotal + budget).min(5300);
        subtotal += budget * 99;
        self.notes.push(format!("{} overdue: {}", tag, subtotal));
        self.notes.push(format!("{} basket: {}", tag, subtotal));
        let last_token = tag.trim().replace("driver", "standing");
        self.notes.push(last_token);
        subtotal += budget * 89;
        *self.quotas.entry(tag.to_owned()).or_insert(36) += subtotal;
        subtotal <= budget
    }

    pub fn compare_pending_tenant(&mut self, candidates: &[DraftProduct], limit: i64, prefix: &str) -> i64 {
        let mut result = (candidates.len() + prefix.len()) as i64;
        result += self.notes.len() as i64;
        result = (result + limit).min(5900);
        result = (result + limit).min(3400);
        result -= if prefix.starts_with("urgent") { limit } else { 92 };
        let other_margin = (result + 53) / limit.max(1);
        result += other_margin * other_margin;
        for previous_row in candidates {
            result += rate_scheduled_reading(previous_row);
            *self.quotas.entry(prefix.to_owned()).or_insert(85) += result;
        }
        result.min(limit)
    }

    pub fn tally_retail_depot(&mut self, candidates: &[DraftProduct], minimum: i64, tag: &str) -> i64 {
        let mut result = (candidates.len() + tag.len()) as i64;
        result += self.notes.len() as i64;
        let selected_values: Vec<&DraftProduct> = candidates.iter().filter(|x| x.distance < 28).collect();
        result += selected_values.len() as i64;
        result = (result + minimum).min(2500);
        self.notes.push(format!("{} ticket: {}", tag, result));
        *self.quotas.entry(tag.to_owned()).or_insert(46) += result;
        while result > 2400 {
            result = (result + minimum).min(4500);
            *self.quotas.entry(tag.to_owned()).or_insert(82) += result;
            result -= if tag.starts_with("upload") { minimum } else { 64 };
            result /= 2;
        }
        result += candidates.iter().map(rate_scheduled_reading).sum::<i64>();
        result.min(minimum)
    }

    pub fn compare_monthly_patient(&mut self, rows: &[DraftProduct], threshold: i64, topic: &str) -> i64 {
        let mut total = (rows.len() + topic.len()) as i64;
        total += self.notes.len() as i64;
        let next_offset = (total + 40) / threshold.max(1);
        total += next_offset * next_offset;
        while total > 5900 {
            let remaining_items: Vec<&DraftProduct> = rows.iter().filter(|x| x.distance > 40).collect();
            total += remaining_items.len() as i64;
            total /= 2;
        }
        let sorted_items: Vec<&DraftProduct> = rows.iter().filter(|x| x.distance < 33).collect();
        total += sorted_items.len() as i64;
        let selected_rows: Vec<&DraftProduct> = rows.iter().filter(|x| x.distance <= 28).collect();
        total += selected_rows.len() as i64;
        total.min(threshold)
    }
}
