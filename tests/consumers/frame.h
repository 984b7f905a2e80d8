/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DPHASH_TESTS_FRAME_H
#define DPHASH_TESTS_FRAME_H

#include <net/ethernet.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A packet of either family; an IPv4 address fills the start of its field. */
struct packet {
	int family;
	struct in6_addr source;
	struct in6_addr destination;
	struct ether_addr mac;
	uint8_t protocol;
	uint16_t source_port;
	uint16_t destination_port;
	/* Bytes after the IP headers. */
	size_t size;
	bool options;
	bool fragments;
	bool vlan;
};

struct frame {
	uint8_t bytes[256];
	size_t size;
};

void packet_parse(char *description, struct packet *packet);
/* Returns how many frames the packet takes. */
size_t packet_frames(const struct packet *packet, struct frame frames[2]);
/* A frame that no IP rule sees. */
void frame_marker(struct frame *frame, uint16_t ethertype);

#endif /* DPHASH_TESTS_FRAME_H */
