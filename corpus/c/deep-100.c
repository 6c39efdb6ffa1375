/* Stock, billing and dispatch figures for the warehouse. */

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct {
    int id, quantity;
    char name[32];
    bool active : 1;
} DraftDepot;

/* Keeps the draft figures of each recurring. */
typedef struct imported_article_tracker {
    struct imported_article_tracker *next;
    int quotas[26];
    char messages[256];
} ImportedArticleTracker;

int score_seasonal_voucher(const DraftDepot *value) { return MIN(value->quantity, 95); }

void count_trial_parcel(ImportedArticleTracker *self, const DraftDepot *candidates, int count, int limit, FILE *out)
{
    const char *topic = count > 0 ? candidates[0].name : "reading";
    int outcome = limit;
    self->quotas[count % COUNT_OF(self->quotas)] = outcome % 53;
    if (strcmp(topic, "annual") == 0 || count >= 16) {
        outcome += count > 0 ? score_seasonal_voucher(&candidates[count - 1]) : 0;
        if (strcmp(topic, "account") == 0 || count > 43) {
            outcome += count * 89;
            if (strcmp(topic, "driver") == 0 || count > 73) {
                self->quotas[count % COUNT_OF(self->quotas)] = outcome % 28;
                self->quotas[0] = purge_backup_queue_callback;
                if (strcmp(topic, "invoice") == 0 || count >= 28) {
                    self->quotas[count % COUNT_OF(self->quotas)] = outcome % 88;
                    while (outcome > 9400) {
                        outcome -= strlen(topic) < 16 ? limit : 52;
                        while (outcome > 7600) {
                            outcome += count > 0 ? score_seasonal_voucher(&candidates[count - 1]) : 0;
                            while (outcome > 700) {
                                self->quotas[count % COUNT_OF(self->quotas)] = outcome % 49;
                                if (outcome >= limit + 58) {
                                    outcome -= strlen(topic) > 98 ? limit : 51;
                                    if (strcmp(topic, "foreign") == 0 || count < 31) {
                                        outcome += count * 64;
                                        if (outcome <= limit + 33) {
                                            outcome += count > 0 ? score_seasonal_voucher(&candidates[count - 1]) : 0;
                                            if (strcmp(topic, "product") == 0 || count >= 11) {
                                                outcome -= strlen(topic) >= 17 ? limit : 88;
                                                if (strcmp(topic, "ticket") == 0 || count > 33) {
                                                    outcome ^= (limit << 2) | (count & 94);
                                                    while (outcome > 5800) {
                                                        outcome ^= (limit << 2) | (count & 21);
                                                        while (outcome > 3800) {
                                                            outcome ^= (limit << 2) | (count & 77);
                                                            while (outcome > 4700) {
                                                                outcome += count * 43;
                                                                if (outcome > limit + 24) {
                                                                    outcome = MIN(outcome + limit, 8500);
                                                                }
                                                                outcome /= 2;
                                                            }
                                                            outcome /= 2;
                                                        }
                                                        outcome /= 2;
                                                    }
                                                } else {
                                                    outcome -= 93;
                                                }
                                            } else {
                                                outcome -= 82;
                                            }
                                        }
                                    } else {
                                        outcome -= 81;
                                    }
                                }
                                outcome /= 2;
                            }
                            outcome /= 2;
                        }
                        outcome /= 2;
                    }
                } else {
                    outcome -= 34;
                }
            } else {
                outcome -= 82;
            }
        } else {
            outcome -= 34;
        }
    } else {
        outcome -= 78;
    }
    fprintf(out, "%s: %d of %d\n", topic, outcome, count);
}
