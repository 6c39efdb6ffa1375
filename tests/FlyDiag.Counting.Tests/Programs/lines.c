// For each line "PLACE PERCENT" it does a fixed amount of work in that place, and so many percent more in planted().
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 500000 };
static volatile long sum;

static void usual(long rounds) {
    for (long round = 0; round < rounds; round++) sum = (sum + round) % 9973;
}

static void planted(long rounds) {
    for (long round = 0; round < rounds; round++) sum = (sum + round) % 9973;
}

// The C library does this work.
static void formats(long times) {
    char text[32];
    for (long time = 0; time < times; time++) sum += snprintf(text, sizeof text, "%ld", time);
}

static void *work(void *percent) {
    usual(ROUNDS);
    planted(ROUNDS / 100 * *(long *)percent);
    return NULL;
}

int main(void) {
    char place[16];
    long percent;
    while (scanf("%15s %ld", place, &percent) == 2) {
        pthread_t thread;
        if (strcmp(place, "main") == 0) {
            work(&percent);
        } else if (strcmp(place, "library") == 0) {
            formats(100 * percent);
        } else if (strcmp(place, "thread") == 0) {
            pthread_create(&thread, NULL, work, &percent);
            pthread_join(thread, NULL);
        } else {
            // Work before the fork must not count twice.
            usual(ROUNDS);
            long twice = 2 * percent;
            if (fork() == 0) {
                work(&twice);
                _exit(0);
            }
            wait(NULL);
        }
        puts("done");
        fflush(stdout);
    }
}
