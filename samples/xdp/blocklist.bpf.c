// SPDX-License-Identifier: GPL-2.0-only
/* Drops the packets whose IPv4 or IPv6 source is in a table of ip keys. */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>
#include <dphash/bpf.h>

#define MAX_VLAN_TAGS 2

struct vlan_tag {
	__be16 control;
	__be16 protocol;
};

/* The loader fills this in. */
struct bpf_dphash_name table SEC(".data.table");

/* Packets that passed because the table was missing or of the wrong kind. */
__u64 unchecked;

static __always_inline int test_source(void *data, const void *end)
{
	struct ethhdr *ethernet = data;
	struct ipv6hdr *ipv6;
	struct iphdr *ipv4;
	__be16 protocol;

	data = ethernet + 1;
	if (data > end)
		return -ENOENT;
	protocol = ethernet->h_proto;

	/* Linux accepts a frame with a tag for VLAN 0 as if it had none. */
	for (int i = 0; i < MAX_VLAN_TAGS; i++) {
		struct vlan_tag *tag = data;

		if (protocol != bpf_htons(ETH_P_8021Q) && protocol != bpf_htons(ETH_P_8021AD))
			break;
		data = tag + 1;
		if (data > end)
			return -ENOENT;
		protocol = tag->protocol;
	}

	ipv4 = data;
	if (protocol == bpf_htons(ETH_P_IP) && (void *)(ipv4 + 1) <= end)
		return bpf_dphash_test(&table, &ipv4->saddr, sizeof(ipv4->saddr));
	ipv6 = data;
	if (protocol == bpf_htons(ETH_P_IPV6) && (void *)(ipv6 + 1) <= end)
		return bpf_dphash_test(&table, &ipv6->saddr, sizeof(ipv6->saddr));
	return -ENOENT;
}

SEC("xdp")
int blocklist(struct xdp_md *packet)
{
	int err = test_source((void *)(long)packet->data, (void *)(long)packet->data_end);

	if (!err)
		return XDP_DROP;
	if (err != -ENOENT)
		__sync_fetch_and_add(&unchecked, 1);
	return XDP_PASS;
}

char LICENSE[] SEC("license") = "GPL";
