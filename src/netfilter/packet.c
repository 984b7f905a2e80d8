// SPDX-License-Identifier: GPL-2.0-only
/*
 * The keys that not every packet has: a MAC address, and an address with a
 * port. A packet has one exactly when it has one for ipset, so that a rule set
 * which moves from there keeps its meaning.
 */
#include <linux/if_arp.h>
#include <linux/if_ether.h>
#include <linux/sctp.h>
#include <linux/tcp.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "packet.h"

/* How every transport header that has ports begins. */
struct ports {
	__be16 source;
	__be16 destination;
};

struct address_and_port {
	struct in6_addr address;
	__le16 port;
};

int xt_dphash_lookup_mac(const struct xt_dphash_binding *binding,
			 const struct dphash_table *table,
			 const struct sk_buff *skb, u64 *value)
{
	const struct ethhdr *header;

	if (!skb->dev || skb->dev->type != ARPHRD_ETHER)
		return -ENOENT;
	if (!skb_mac_header_was_set(skb) || skb_mac_header_len(skb) < ETH_HLEN)
		return -ENOENT;

	header = eth_hdr(skb);
	return dphash_lookup_mac(table, binding->dst ? header->h_dest : header->h_source,
				 value, NULL);
}

/* Returns 0 for a protocol without ports. */
static unsigned int transport_header_size(u8 protocol)
{
	switch (protocol) {
	case IPPROTO_TCP:
		return sizeof(struct tcphdr);
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
		return sizeof(struct udphdr);
	case IPPROTO_SCTP:
		return sizeof(struct sctphdr);
	default:
		return 0;
	}
}

/* The ports count only if the packet holds the whole header. */
static bool read_port(const struct sk_buff *skb, u8 protocol, int offset,
		      bool destination, __le16 *port)
{
	unsigned int size = transport_header_size(protocol);
	const struct ports *ports;
	struct ports copy;

	if (!size || offset + size > skb->len)
		return false;
	ports = skb_header_pointer(skb, offset, sizeof(copy), &copy);
	if (!ports)
		return false;

	*port = cpu_to_le16(ntohs(destination ? ports->destination : ports->source));
	return true;
}

static int lookup_key(const struct dphash_table *table,
		      const struct address_and_port *key, u64 *value)
{
	return dphash_lookup_bytes(table, key, offsetofend(typeof(*key), port), value);
}

int xt_dphash_lookup_port4(const struct xt_dphash_binding *binding,
			   const struct dphash_table *table,
			   const struct sk_buff *skb, u64 *value)
{
	int offset = skb_network_offset(skb) + ip_hdrlen(skb);
	const struct iphdr *header = ip_hdr(skb);
	struct address_and_port key;

	if (header->frag_off & htons(IP_OFFSET))
		return -ENOENT;
	if (!read_port(skb, header->protocol, offset, binding->dst_port, &key.port))
		return -ENOENT;

	ipv6_addr_set_v4mapped(xt_dphash_address4(binding, skb), &key.address);
	return lookup_key(table, &key, value);
}

int xt_dphash_lookup_port6(const struct xt_dphash_binding *binding,
			   const struct dphash_table *table,
			   const struct sk_buff *skb, u64 *value)
{
	int offset = skb_network_offset(skb) + sizeof(struct ipv6hdr);
	u8 protocol = ipv6_hdr(skb)->nexthdr;
	struct address_and_port key;
	__be16 fragment;

	offset = ipv6_skip_exthdr(skb, offset, &protocol, &fragment);
	if (offset < 0 || fragment & htons(IP6_OFFSET))
		return -ENOENT;
	if (!read_port(skb, protocol, offset, binding->dst_port, &key.port))
		return -ENOENT;

	key.address = *xt_dphash_address6(binding, skb);
	return lookup_key(table, &key, value);
}
