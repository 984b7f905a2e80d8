// SPDX-License-Identifier: GPL-2.0-only
#include <linux/debugfs.h>
#include <linux/mutex.h>
#include <linux/uaccess.h>

#include "driver.h"

struct control {
	const char *name;
	int (*run)(const char *command);
	void (*show)(struct seq_file *file);
};

static struct control controls[] = {
	{ "build", driver_build, driver_build_show },
	{ "watch", driver_watch, driver_watch_show },
};

static DEFINE_MUTEX(control_lock);
static struct dentry *directory;

static int control_show(struct seq_file *file, void *unused)
{
	const struct control *control = file->private;

	mutex_lock(&control_lock);
	control->show(file);
	mutex_unlock(&control_lock);
	return 0;
}

static int control_open(struct inode *inode, struct file *file)
{
	return single_open(file, control_show, inode->i_private);
}

static ssize_t control_write(struct file *file, const char __user *buffer, size_t size,
			     loff_t *position)
{
	const struct control *control = file_inode(file)->i_private;
	char command[64] = "";
	int err;

	if (size >= sizeof(command))
		return -E2BIG;
	if (copy_from_user(command, buffer, size))
		return -EFAULT;
	mutex_lock(&control_lock);
	err = control->run(strim(command));
	mutex_unlock(&control_lock);
	return err ?: (ssize_t)size;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = control_open,
	.read = seq_read,
	.write = control_write,
	.release = single_release,
};

static int __init driver_init(void)
{
	int err = driver_context_init();

	if (err)
		return err;
	directory = debugfs_create_dir(KBUILD_MODNAME, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(controls); i++)
		debugfs_create_file(controls[i].name, 0600, directory, &controls[i], &control_fops);
	return 0;
}
module_init(driver_init);

static void __exit driver_exit(void)
{
	debugfs_remove(directory);
	driver_watch("");
	driver_build_exit();
	driver_context_exit();
}
module_exit(driver_exit);

MODULE_DESCRIPTION("Calls the dphash kernel API for the tests");
MODULE_LICENSE("GPL");
MODULE_IMPORT_DPHASH();
