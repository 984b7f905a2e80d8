// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: packets [--replace NAME A.dph B.dph] PACKET...
 *
 * Sends each PACKET (see frame.c) from the namespace that network.bash makes
 * into this one, and prints what became of it: "drop", "pass", or its mark if
 * it passed with one. With --replace the packets are sent over and over while
 * the table is replaced 200 times, and one whose fate varied is "both".
 */
#include <dphash/dphash.h>
#include <err.h>
#include <fcntl.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "frame.h"

#define SENDER_NAMESPACE	"/run/netns/dphash-sender"
#define SENDER_INTERFACE	"sender"
#define MARKER_ETHERTYPE	ETH_P_802_EX1
#define REPLACEMENTS		200
#define MAX_PACKETS		64

struct trial {
	struct packet packet;
	int receiver;
	bool passed;
	bool dropped;
	uint32_t mark;
};

struct link {
	int sender;
	int markers;
};

struct replacer {
	const char *name;
	struct dphash_table *versions[2];
	/* Posted whenever every packet has been sent once more. */
	sem_t rounds;
	atomic_bool done;
};

static int check(int result, const char *what)
{
	if (result < 0)
		err(2, "%s", what);
	return result;
}

static void enable(int fd, int level, int option)
{
	int on = 1;

	check(setsockopt(fd, level, option, &on, sizeof(on)), "setsockopt");
}

static void link_open(struct link *link)
{
	int home = check(open("/proc/self/ns/net", O_RDONLY), "own namespace");
	int away = check(open(SENDER_NAMESPACE, O_RDONLY), SENDER_NAMESPACE);
	struct sockaddr_ll address = { .sll_family = AF_PACKET };
	struct timeval patience = { .tv_sec = 60 };

	check(setns(away, CLONE_NEWNET), "setns");
	address.sll_ifindex = if_nametoindex(SENDER_INTERFACE);
	if (!address.sll_ifindex)
		err(2, SENDER_INTERFACE);
	link->sender = check(socket(AF_PACKET, SOCK_RAW, 0), "socket");
	check(bind(link->sender, (void *)&address, sizeof(address)), "bind");
	enable(link->sender, SOL_PACKET, PACKET_QDISC_BYPASS);
	check(setns(home, CLONE_NEWNET), "setns");
	close(away);
	close(home);

	link->markers = check(socket(AF_PACKET, SOCK_RAW, htons(MARKER_ETHERTYPE)), "socket");
	check(setsockopt(link->markers, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)),
	      "setsockopt");
}

/* Frames from one CPU keep their order, so a marker proves that these are done. */
static void link_send(const struct link *link, const struct packet *packet)
{
	struct frame frames[3];
	size_t count = packet_frames(packet, frames);

	frame_marker(&frames[count++], MARKER_ETHERTYPE);
	for (size_t i = 0; i < count; i++)
		check(send(link->sender, frames[i].bytes, frames[i].size, 0), "send");
	check(recv(link->markers, NULL, 0, 0), "waiting for the marker");
}

static void stay_on_this_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	check(sched_setaffinity(0, sizeof(cpus), &cpus), "sched_setaffinity");
}

/* A raw socket gets a copy of all that passes, so trials must share theirs. */
static int receiver_for(const struct packet *packet)
{
	static int receivers[2][UINT8_MAX + 1];
	int *fd = &receivers[packet->family == AF_INET6][packet->protocol];

	if (!*fd) {
		*fd = check(socket(packet->family, SOCK_RAW, packet->protocol), "socket");
		enable(*fd, SOL_SOCKET, SO_RCVMARK);
	}
	return *fd;
}

static void run_trial(const struct link *link, struct trial *trial)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(trial->mark))];
	} control = {};
	struct msghdr message = {
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};

	link_send(link, &trial->packet);
	if (recvmsg(trial->receiver, &message, MSG_DONTWAIT) < 0) {
		trial->dropped = true;
		return;
	}
	trial->passed = true;
	memcpy(&trial->mark, CMSG_DATA(&control.header), sizeof(trial->mark));
}

static void *replace(void *context)
{
	struct replacer *replacer = context;
	struct dphash_error error;
	int device;

	device = dphash_device_open(&error);
	if (device < 0)
		errx(2, "%s", error.message);

	for (int i = 0; i < REPLACEMENTS; i++) {
		if (dphash_device_load(device, replacer->name, replacer->versions[i % 2],
				       0, NULL, &error))
			errx(2, "%s", error.message);

		/* Each version sees one whole round at least. */
		while (!sem_trywait(&replacer->rounds))
			continue;
		sem_wait(&replacer->rounds);
		sem_wait(&replacer->rounds);
	}
	close(device);
	replacer->done = true;
	return NULL;
}

static void replacer_start(struct replacer *replacer, char **arguments)
{
	struct dphash_error error;
	pthread_t thread;

	replacer->name = arguments[0];
	for (int i = 0; i < 2; i++) {
		if (dphash_table_map(arguments[1 + i], &replacer->versions[i], &error))
			errx(2, "%s", error.message);
	}
	replacer->done = false;
	if (pthread_create(&thread, NULL, replace, replacer))
		errx(2, "cannot start a thread");
}

static void print_fate(const struct trial *trial, char separator)
{
	if (trial->dropped)
		fputs(trial->passed ? "both" : "drop", stdout);
	else if (trial->mark)
		printf("%#x", trial->mark);
	else
		fputs("pass", stdout);
	putchar(separator);
}

int main(int argc, char **argv)
{
	static struct replacer replacer = { .done = true };
	static struct trial trials[MAX_PACKETS];
	bool replacing = argc > 4 && !strcmp(argv[1], "--replace");
	int first = replacing ? 5 : 1;
	int count = argc - first;
	struct link link;

	if (count < 1 || count > MAX_PACKETS)
		errx(2, "give 1 to %d packets", MAX_PACKETS);

	link_open(&link);
	for (int i = 0; i < count; i++) {
		packet_parse(argv[first + i], &trials[i].packet);
		trials[i].receiver = receiver_for(&trials[i].packet);
	}

	sem_init(&replacer.rounds, 0, 0);
	if (replacing)
		replacer_start(&replacer, argv + 2);
	stay_on_this_cpu();
	do {
		for (int i = 0; i < count; i++)
			run_trial(&link, &trials[i]);
		sem_post(&replacer.rounds);
	} while (!replacer.done);

	for (int i = 0; i < count; i++)
		print_fate(&trials[i], i + 1 < count ? ' ' : '\n');
	return 0;
}
