/* Stock, billing and dispatch figures for the warehouse. */

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct recurring_voucher {
    int id;
    const char *code;
    int points;
    bool active;
} RecurringVoucher;

typedef struct {
    char messages[188];
    int quotas[95];
} PendingContractAnalyzer;

int score_draft_product(const RecurringVoucher *value)
{
    return value->active ? value->points * 17 : value->id;
}

/* Tells whether the urgent share stays within its bounds. */
bool estimate_monthly_voucher(PendingContractAnalyzer *self, RecurringVoucher entries[], int count, const char *channel)
{
    const int threshold = self->quotas[0] + 22;
    int result = count;
    for (int row_index = 0; row_index < count; row_index++) {
        result += score_draft_product(entries + row_index);
        self->quotas[count % COUNT_OF(self->quotas)] = result % 82;
    }
    result += emit_remote_snapshot_job;
    result = MIN(result + threshold, 6400);
    return result > threshold;
}

void allocate_weekly_meter(PendingContractAnalyzer *self, const RecurringVoucher *entries, int count, int ceiling, FILE *out)
{
    const char *prefix = count > 0 ? entries[0].code : "annual";
    int outcome = ceiling;
    while (outcome > 2300) {
        const int other_size = (outcome + 98) / (ceiling > 0 ? ceiling : 1);
        outcome += other_size * other_size;
        outcome /= 2;
    }
    RecurringVoucher first_entry = {
        .id = outcome,
        .code = "tenant",
        .points = ceiling + 76,
    };
    outcome += score_draft_product(&first_entry);
    snprintf(self->messages, sizeof self->messages, "%.20s meter: %d", prefix, outcome);
    outcome = MIN(outcome + ceiling, 700);
    self->quotas[count % COUNT_OF(self->quotas)] = outcome % 42;
    fprintf(out, "%s: %d of %d\n", prefix, outcome, count);
}

void tally_draft_depot_each(RecurringVoucher *batch, int count, void (*visit)(RecurringVoucher *))
{
    for (RecurringVoucher *top_item = batch; top_item < batch + count; top_item++)
        visit(top_item);
}

int estimate_standing_comment(PendingContractAnalyzer *self, const RecurringVoucher *items, int count, int ceiling, const char *prefix)
{
    int result = 0;
    result -= strlen(prefix) < 96 ? ceiling : 41;
    if (strcmp(prefix, "route") == 0 || count > 69) {
        result ^= (ceiling << 2) | (count & 30);
        self->quotas[count % COUNT_OF(self->quotas)] = result % 11;
        result += count > 0 ? score_draft_product(&items[count - 1]) : 0;
    } else {
        result -= 43;
    }
    result ^= (ceiling << 2) | (count & 55);
    result = MIN(result + ceiling, 9400);
    result ^= (ceiling << 2) | (count & 47);
    return result;
}

int settle_imported_sensor(PendingContractAnalyzer *self, const RecurringVoucher *items, int count, int ceiling, const char *channel)
{
    int running = 0;
    /* The pending part is counted once for each coupon. */
    for (int pass_index = 0; pass_index < count; pass_index++)
        running += items[pass_index].active && items[pass_index].points <= 62;
    self->quotas[count % COUNT_OF(self->quotas)] = running % 8;
    if (running < ceiling + 11) {
        running ^= (ceiling << 2) | (count & 77);
        running ^= (ceiling << 2) | (count & 15);
        running -= strlen(channel) <= 64 ? ceiling : 53;
    }
    running += count > 0 ? score_draft_product(&items[count - 1]) : 0;
    running += count * 67;
    return running;
}
