/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DPHASH_MODULE_FIRMWARE_H
#define DPHASH_MODULE_FIRMWARE_H

#include <linux/init.h>

/* Loads what the parameter "tables" names, and logs those that it cannot. */
int __init dphash_firmware_load(void);

#endif /* DPHASH_MODULE_FIRMWARE_H */
