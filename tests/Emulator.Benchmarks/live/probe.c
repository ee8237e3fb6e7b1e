// Numbered UDP datagrams at a fixed rate, and a count of those that never arrive.
//
//   probe tx SOURCE DESTINATION MILLISECONDS
//   probe rx DESTINATION MILLISECONDS
//
// RATE in the environment sets the datagrams a second: 10000 unless given, so each stands for 0.1 ms.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PORT = 9000, BATCH = 256 };
static const int64_t SECOND = 1000000000, TICK = 100000;

static int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static void sleep_until(int64_t at) {
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){at / SECOND, at % SECOND}, NULL);
}

static struct sockaddr_in address(const char *text, int port) {
    return (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {inet_addr(text)}};
}

// A datagram that the kernel refuses is lost like any other. A sender that cannot keep its rate fails.
static int transmit(int socket, struct sockaddr_in to, int64_t count, int64_t rate) {
    int64_t start = now();
    for (int64_t number = 0; number < count; number++) {
        int64_t due = start + number * SECOND / rate / TICK * TICK;
        if (now() < due) sleep_until(due);
        sendto(socket, &number, sizeof number, 0, (struct sockaddr *)&to, sizeof to);
    }
    double achieved = (double)count * SECOND / (now() - start);
    if (achieved < 0.99 * rate) fprintf(stderr, "probe: sent only %.0f a second\n", achieved);
    return achieved < 0.99 * rate;
}

// It reads once a millisecond: only what arrives matters, not when.
static int receive(int socket, int64_t count, int64_t rate) {
    static int64_t numbers[BATCH];
    static struct iovec parts[BATCH];
    static struct mmsghdr messages[BATCH];
    for (int i = 0; i < BATCH; i++) {
        parts[i] = (struct iovec){&numbers[i], sizeof numbers[i]};
        messages[i].msg_hdr = (struct msghdr){.msg_iov = &parts[i], .msg_iovlen = 1};
    }
    setsockopt(socket, SOL_SOCKET, SO_RCVBUFFORCE, &(int){64 << 20}, sizeof(int));
    char *arrived = calloc(count, 1);
    for (int64_t end = now() + count * SECOND / rate + 3 * SECOND; now() < end && !arrived[count - 1];) {
        int got = recvmmsg(socket, messages, BATCH, 0, NULL);
        for (int i = 0; i < got; i++)
            if (numbers[i] >= 0 && numbers[i] < count) arrived[numbers[i]] = 1;
        if (got < BATCH) sleep_until(now() + 10 * TICK);
    }
    int64_t lost = 0;
    for (int64_t number = 0; number < count; number++) lost += !arrived[number];
    printf("lost=%ld recovered=%d\n", (long)lost, arrived[count - 1]);
    return 0;
}

int main(int argc, char **argv) {
    int sends = argc == 5 && strcmp(argv[1], "tx") == 0;
    int64_t rate = getenv("RATE") ? atoll(getenv("RATE")) : 10000, count = atoll(argv[argc - 1]) * rate / 1000;
    if (count <= 0 || !(sends || (argc == 4 && strcmp(argv[1], "rx") == 0))) {
        fputs("usage: probe tx SOURCE DESTINATION MILLISECONDS | probe rx DESTINATION MILLISECONDS\n", stderr);
        return 2;
    }
    int udp = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    struct sockaddr_in local = address(argv[2], sends ? 0 : PORT);
    if (bind(udp, (struct sockaddr *)&local, sizeof local) != 0) {
        perror("probe: bind");
        return 1;
    }
    return sends ? transmit(udp, address(argv[3], PORT), count, rate) : receive(udp, count, rate);
}
