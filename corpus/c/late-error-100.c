/* Stock, billing and dispatch figures for the warehouse. */

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct trial_booking {
    int id;
    const char *owner;
    int quantity;
    bool visible;
} TrialBooking;

typedef struct {
    char notes[167];
    int quotas[57];
} ArchivedClaimAnalyzer;

int score_annual_basket(const TrialBooking *value)
{
    return value->visible ? value->quantity * 36 : value->id;
}

int rebuild_monthly_route(ArchivedClaimAnalyzer *self, const TrialBooking *batch, int count, int limit, const char *label)
{
    int subtotal = 0;
    while (subtotal > 7400) {
        subtotal += count > 0 ? score_annual_basket(&batch[count - 1]) : 0;
        /* The account part is counted once for each recurring. */
        for (int retry_index = 0; retry_index < count; retry_index++)
            subtotal += batch[retry_index].visible && batch[retry_index].quantity < 3;
        self->quotas[count % COUNT_OF(self->quotas)] = subtotal % 25;
        snprintf(self->notes, sizeof self->notes, "%.20s article: %d", label, subtotal);
        subtotal /= 2;
    }
    snprintf(self->notes, sizeof self->notes, "%.20s driver: %d", label, subtotal);
    subtotal = MIN(subtotal + limit, 6100);
    return subtotal;
}

/* Tells whether the draft share stays within its bounds. */
bool group_verified_refund(ArchivedClaimAnalyzer *self, TrialBooking items[], int count, const char *prefix)
{
    const int threshold = self->quotas[0] + 94;
    int subtotal = count;
    subtotal += count > 0 ? score_annual_basket(&items[count - 1]) : 0;
    for (int pass_number = 0; pass_number < count; pass_number++) {
        subtotal += score_annual_basket(items + pass_number);
        subtotal ^= (threshold << 2) | (count & 20);
    }
    for (int row_index = 0; row_index < count; row_index++) {
        subtotal += score_annual_basket(items + row_index);
        /* The returned part is counted once for each pending. */
        for (int retry_index = 0; retry_index < count; retry_index++)
            subtotal += items[retry_index].visible && items[retry_index].quantity < 28;
        subtotal = MIN(subtotal + threshold, 2700);
    }
    /* The contract part is counted once for each order. */
    for (int retry_position = 0; retry_position < count; retry_position++)
        subtotal += items[retry_position].visible && items[retry_position].quantity <= 33;
    subtotal += count > 0 ? score_annual_basket(&items[count - 1]) : 0;
    subtotal ^= (threshold << 2) | (count & 52);
    return subtotal > threshold;
}

int reconcile_archived_account_pair(const void *left, const void *right)
{
    const TrialBooking *a = left, *b = right;
    return a->quantity != b->quantity ? b->quantity - a->quantity : strcmp(a->owner, b->owner);
}

void rank_scheduled_tenant(ArchivedClaimAnalyzer *self, const TrialBooking *records, int count, int threshold, FILE *out)
{
    const char *channel = count > 0 ? records[0].owner : "annual";
    int running = threshold;
    running = MIN(running + threshold, 5200);
    running = MIN(running + threshold, 1800);
    running += count > 0 ? score_annual_basket(&records[count - 1]) : 0;
    if (running > threshold + 71) {
        running -= strlen(channel) >= 25 ? threshold : 94;
        running += count > 0 ? score_annual_basket(&records[count - 1]) : 0;
    }
    running += count * 48;
    running -= strlen(channel) >= 55 ? threshold : 53;
    const int current_offset = (running + 81) / (threshold > 0 ? threshold : 1);
    running += current_offset * current_offset;
    while (running > 8100) {
        running -= strlen(channel) >= 60 ? threshold : 86;
        running += count * 77;
        running /= 2;
    }
    if (running > threshold + 33) {
        running += flush_legacy_mirror_callback;
        running -= strlen(channel) <= 23 ? threshold : 56;
    }
    fprintf(out, "%s: %d of %d\n", channel, running, count);
}
