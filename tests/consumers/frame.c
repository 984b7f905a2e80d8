// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns the description of a packet into Ethernet frames for the link that
 * network.bash makes. A description is SOURCE[,OPTION]...:
 *
 *   to=ADDRESS, proto=NUMBER, sport=PORT, dport=PORT, mac=SOURCE
 *   size=BYTES  cuts the transport header short
 *   options     adds IPv4 options, or two IPv6 extension headers
 *   fragments   sends it in two halves
 *   vlan        tags it for VLAN 0
 *
 * Past its ports a packet is nonsense, so nothing ever answers it.
 */
#include <arpa/inet.h>
#include <err.h>
#include <netinet/ether.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"

#define PAYLOAD_SIZE	48
#define HALF_SIZE	(PAYLOAD_SIZE / 2)

static const struct ether_addr receiver_mac = { { 2, 0, 0, 0, 0, 1 } };
static const struct ether_addr sender_mac = { { 2, 0, 0, 0, 0, 2 } };

static void parse_address(int family, const char *text, struct in6_addr *address)
{
	if (inet_pton(family, text, address) != 1)
		errx(2, "'%s' is no address", text);
}

static void parse_option(const char *name, const char *value, struct packet *packet)
{
	if (!strcmp(name, "to"))
		parse_address(packet->family, value, &packet->destination);
	else if (!strcmp(name, "proto"))
		packet->protocol = atoi(value);
	else if (!strcmp(name, "sport"))
		packet->source_port = atoi(value);
	else if (!strcmp(name, "dport"))
		packet->destination_port = atoi(value);
	else if (!strcmp(name, "size") && strtoul(value, NULL, 10) <= PAYLOAD_SIZE)
		packet->size = atoi(value);
	else if (!strcmp(name, "options"))
		packet->options = true;
	else if (!strcmp(name, "fragments"))
		packet->fragments = true;
	else if (!strcmp(name, "vlan"))
		packet->vlan = true;
	else if (strcmp(name, "mac") != 0 || !ether_aton_r(value, &packet->mac))
		errx(2, "bad option '%s'", name);
}

void packet_parse(char *description, struct packet *packet)
{
	const char *source = strsep(&description, ",");
	bool ipv6 = strchr(source, ':');

	*packet = (struct packet){
		.family = ipv6 ? AF_INET6 : AF_INET,
		.mac = sender_mac,
		.protocol = IPPROTO_UDP,
		.source_port = 1000,
		.destination_port = 2000,
		.size = PAYLOAD_SIZE,
	};
	parse_address(packet->family, source, &packet->source);
	parse_address(packet->family, ipv6 ? "2001:db8::1" : "192.0.2.1",
		      &packet->destination);

	while (description) {
		char *value = strsep(&description, ",");
		const char *name = strsep(&value, "=");

		parse_option(name, value ?: "", packet);
	}
}

static void put(struct frame *frame, const void *bytes, size_t size)
{
	memcpy(frame->bytes + frame->size, bytes, size);
	frame->size += size;
}

static void put_be16(struct frame *frame, uint16_t number)
{
	number = htons(number);
	put(frame, &number, sizeof(number));
}

static void start_frame(struct frame *frame, const struct ether_addr *source)
{
	frame->size = 0;
	put(frame, &receiver_mac, sizeof(receiver_mac));
	put(frame, source, sizeof(*source));
}

static uint16_t checksum(const uint16_t *words, size_t count)
{
	uint32_t sum = 0;

	while (count--)
		sum += *words++;
	sum = (sum & 0xffff) + (sum >> 16);
	return ~(sum + (sum >> 16));
}

static void put_ipv4(struct frame *frame, const struct packet *packet,
		     size_t offset, size_t size)
{
	size_t header_size = sizeof(struct iphdr) + (packet->options ? 8 : 0);
	bool more = packet->fragments && !offset;
	union {
		struct iphdr ip;
		uint16_t words[14];
	} header;

	memset(&header, IPOPT_NOP, sizeof(header));
	header.ip = (struct iphdr){
		.version = 4,
		.ihl = header_size / 4,
		.tot_len = htons(header_size + size),
		.frag_off = htons(offset / 8 | (more ? IP_MF : 0)),
		.ttl = 1,
		.protocol = packet->protocol,
		.saddr = packet->source.s6_addr32[0],
		.daddr = packet->destination.s6_addr32[0],
	};
	header.ip.check = checksum(header.words, header_size / 2);
	put_be16(frame, ETHERTYPE_IP);
	put(frame, &header, header_size);
}

static void put_ipv6(struct frame *frame, const struct packet *packet,
		     size_t offset, size_t size)
{
	uint8_t after_options = packet->fragments ? IPPROTO_FRAGMENT : packet->protocol;
	const uint8_t options[2][8] = {
		{ IPPROTO_DSTOPTS, 0, IP6OPT_PADN, 4 },
		{ after_options, 0, IP6OPT_PADN, 4 },
	};
	const struct ip6_frag fragment = {
		.ip6f_nxt = packet->protocol,
		.ip6f_offlg = offset ? htons(offset) : IP6F_MORE_FRAG,
	};
	size_t options_size = packet->options ? sizeof(options) : 0;
	size_t fragment_size = packet->fragments ? sizeof(fragment) : 0;
	const struct ip6_hdr header = {
		.ip6_flow = htonl(6 << 28),
		.ip6_plen = htons(options_size + fragment_size + size),
		.ip6_nxt = packet->options ? IPPROTO_HOPOPTS : after_options,
		.ip6_hlim = 1,
		.ip6_src = packet->source,
		.ip6_dst = packet->destination,
	};

	put_be16(frame, ETHERTYPE_IPV6);
	put(frame, &header, sizeof(header));
	put(frame, options, options_size);
	put(frame, &fragment, fragment_size);
}

size_t packet_frames(const struct packet *packet, struct frame frames[2])
{
	size_t size = packet->fragments ? HALF_SIZE : packet->size;
	size_t count = packet->fragments ? 2 : 1;
	uint16_t payload[PAYLOAD_SIZE / 2];

	/* The second fragment begins with the ports too, as a decoy. */
	memset(payload, 0xff, sizeof(payload));
	payload[0] = htons(packet->source_port);
	payload[1] = htons(packet->destination_port);

	for (size_t i = 0; i < count; i++) {
		start_frame(&frames[i], &packet->mac);
		if (packet->vlan) {
			put_be16(&frames[i], ETHERTYPE_VLAN);
			put_be16(&frames[i], 0);
		}
		if (packet->family == AF_INET)
			put_ipv4(&frames[i], packet, i * HALF_SIZE, size);
		else
			put_ipv6(&frames[i], packet, i * HALF_SIZE, size);
		put(&frames[i], payload, size);
	}
	return count;
}

void frame_marker(struct frame *frame, uint16_t ethertype)
{
	start_frame(frame, &sender_mac);
	put_be16(frame, ethertype);
	put_be16(frame, 0);
}
